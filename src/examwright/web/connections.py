"""Two changes to how Waitress treats a connection, without which a large class is slow.

Its loop visits every open connection on each turn, and takes a turn for each request.
"""

from waitress.channel import HTTPChannel
from waitress.task import WSGITask

CROWD = 40  # open connections, beyond which none is kept for a later request
_LEFT_TO_THE_THREAD = 1_000_000  # bytes of a response


class _Task(WSGITask):  # type: ignore[misc]
    def build_response_header(self) -> bytes:
        if len(self.channel.server.active_channels) > CROWD:
            self.set_close_on_finish()
        header: bytes = super().build_response_header()
        return header


class Connection(HTTPChannel):  # type: ignore[misc]
    task_class = _Task

    def writable(self) -> bool:
        """A thread sends its own response, and the loop would only spin until it had finished."""
        is_being_sent = self.requests and self.total_outbufs_len < _LEFT_TO_THE_THREAD
        return bool(self.will_close or (not is_being_sent and super().writable()))
