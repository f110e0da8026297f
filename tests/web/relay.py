"""A link between a browser and a server on loopback, which a test can really cut and slow."""

import socket
import threading
import time
from contextlib import suppress

_CHUNK = 65536


class Relay:
    """Point the browser at `address`. The attributes may be changed at any time.

    `delay` is the seconds that each piece of a reply takes. The next three are patterns of bytes
    that are looked for in the first line of a request: one that matches `refuse` never reaches the
    server, one that matches `lose_reply` does but its reply is lost, and the reply to one that
    matches `hold` waits until `hold` is None again.
    """

    def __init__(self, server_address):
        self.delay, self.refuse, self.lose_reply, self.hold = 0, None, None, None
        self.requests = []  # the first line of each that reached the server
        self._server = ("127.0.0.1", int(server_address.rpartition(":")[2]))
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"http://127.0.0.1:{self._listener.getsockname()[1]}"
        self._open, self._is_cut = set(), False
        _in_background(self._accept)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.cut()
        _close(self._listener)

    def cut(self):
        """Break every connection, and each new one."""
        self._is_cut = True
        _close(*self._open)

    def mend(self):
        self._is_cut = False
        self.delay, self.refuse, self.lose_reply, self.hold = 0, None, None, None

    def _accept(self):
        with suppress(OSError):
            while True:
                _in_background(self._serve, self._listener.accept()[0])

    def _serve(self, browser):
        server, asked = socket.socket(), [b""]
        self._open.update((browser, server))
        with suppress(OSError):
            if not self._is_cut:
                server.connect(self._server)
                _in_background(self._reply, server, browser, asked)
                self._ask(browser, server, asked)
        _close(browser, server)
        self._open.difference_update((browser, server))

    def _ask(self, browser, server, asked):
        while (data := browser.recv(_CHUNK)) and not self._is_cut:
            if data.startswith((b"GET /", b"POST /")):
                asked[0] = data.partition(b"\r\n")[0]
                if _matches(self.refuse, asked[0]):
                    return
                self.requests.append(asked[0].decode())
            server.sendall(data)

    def _reply(self, server, browser, asked):
        with suppress(OSError):
            while (data := server.recv(_CHUNK)) and not _matches(self.lose_reply, asked[0]):
                time.sleep(self.delay)
                while _matches(self.hold, asked[0]) and not self._is_cut:
                    time.sleep(0.02)
                browser.sendall(data)
        _close(browser, server)


def _matches(pattern, line):
    return pattern is not None and pattern in line


def _in_background(work, *arguments):
    threading.Thread(target=work, args=arguments, daemon=True).start()


def _close(*sockets):
    for each in sockets:
        with suppress(OSError):
            each.shutdown(socket.SHUT_RDWR)
        each.close()
