"""Changes to how Waitress treats connections, without which a large class is slow.

Its loop visits every open connection on each turn, and takes several turns for each request.
So a queue would make every request dearer, just when the server has no time to spare.
"""

import socket
import time
from typing import Any

from flask import Flask
from waitress.channel import HTTPChannel
from waitress.server import TcpWSGIServer
from waitress.task import WSGITask

from examwright.runtime.request_lock import holding_request_lock

CROWD = 40  # open connections, beyond which none is kept for a later request
_LEFT_TO_THE_THREAD = 1_000_000  # bytes of a response
_PAUSE_SECONDS = 0.03  # less than the threads need to work through such a queue
_ACCEPTED_AT_ONCE = 100


class _RequestTask(WSGITask):  # type: ignore[misc]
    def build_response_header(self) -> bytes:
        if len(self.channel.server.active_channels) > CROWD:
            self.set_close_on_finish()
        header: bytes = super().build_response_header()
        return header


class _Connection(HTTPChannel):  # type: ignore[misc]
    task_class = _RequestTask

    def writable(self) -> bool:
        """Whether the loop should send.

        A thread sends its own response, and the loop would only spin until it had finished.
        """
        is_being_sent = self.requests and self.total_outbufs_len < _LEFT_TO_THE_THREAD
        return bool(self.will_close or (not is_being_sent and super().writable()))


class _ConnectionInTurn(_Connection):
    def service(self) -> None:
        with holding_request_lock():
            super().service()


class ConnectionListener(TcpWSGIServer):  # type: ignore[misc]
    def __init__(self, app: Flask, bound: socket.socket, in_turn: bool, **settings: Any) -> None:
        """Listen on the socket.

        Requests should not go `in_turn` if each query has to cross a network.
        """
        self.channel_class = _ConnectionInTurn if in_turn else _Connection
        about = bound.family, bound.type, bound.proto, bound.getsockname()
        super().__init__(app, _sock=bound, sockinfo=about, bind_socket=False, **settings)

    def readable(self) -> bool:
        """Whether to accept a connection.

        Asked once a turn. While the threads have plenty to do, turns are fewer and fuller.
        """
        if len(self.task_dispatcher.queue) > self.adj.threads:
            time.sleep(_PAUSE_SECONDS)
        return bool(super().readable())

    def handle_accept(self) -> None:
        for _ in range(_ACCEPTED_AT_ONCE):
            before = len(self.active_channels)
            super().handle_accept()
            if len(self.active_channels) == before or not super().readable():
                break
