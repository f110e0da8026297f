"""Running the application on Waitress."""

import errno
import ipaddress
import logging
import os
import signal
import socket
from typing import Any, Self
from urllib.parse import urlsplit

from examwright.course.folder import Course
from examwright.errors import UserError
from examwright.web.app import create_app
from examwright.web.connections import ConnectionListener
from examwright.web.security import MAX_UPLOAD_BYTES, MEGABYTE
from examwright.web.site import LOOPBACK, Site, is_loopback
from examwright.web.warm_up import warm_up

THREADS = 16  # as many answers can share one commit
MOST_CONNECTIONS = 4000
_WINDOWS_CONNECTIONS = 500  # all that its select() can watch
_OTHER_FILES = 200
_BACKLOG = 2048
_IDLE_SECONDS = 30


class Server:
    """A server that holds its port from the start, so that its address can be printed first."""

    def __init__(self, course: Course, site: Site, port: int) -> None:
        self._site, self._socket = site, _listen(site.host, port)
        try:
            app = create_app(course, site)
            warm_up(app, course)
            in_turn = course.database.location.file is not None
            self._waitress = ConnectionListener(app, self._socket, in_turn, **self._settings())
        except BaseException:
            self._socket.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._waitress.close()

    @property
    def address(self) -> str:
        return self._site.url or self._own_address

    @property
    def remarks(self) -> list[str]:
        site, said = self._site, []
        if site.url:
            said.append(f"The proxy should forward to {self._own_address}/")
        if _is_everywhere(site.host) and not site.url:
            said.append(f"Other computers can try {self._at(socket.gethostname())}/")
        if not site.is_secure and (site.url or not is_loopback(site.host)):
            said.append(
                "Warning: without HTTPS, others on the network can read passwords and answers."
            )
        return [*said, "Press Ctrl-C to stop."]

    def run(self) -> None:
        """Serve until interrupted."""
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a short queue is no news
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # a service stops as cleanly
        self._waitress.run()

    @property
    def _own_address(self) -> str:
        return self._at(LOOPBACK if _is_everywhere(self._site.host) else self._site.host)

    def _at(self, host: str) -> str:
        name = f"[{host}]" if ":" in host else host
        return f"http://{name}:{self._socket.getsockname()[1]}"

    def _settings(self) -> dict[str, Any]:
        site, public = self._site, urlsplit(self._site.url)
        settings = {
            "sockets": [self._socket],
            "ident": "examwright",
            "threads": THREADS,
            "backlog": _BACKLOG,
            "connection_limit": _connections_allowed(),
            "channel_timeout": _IDLE_SECONDS,
            "cleanup_interval": _IDLE_SECONDS // 2,
            "asyncore_use_poll": True,
            # Above the application's limit, so that a near miss gets a page that explains it.
            "max_request_body_size": MAX_UPLOAD_BYTES + 10 * MEGABYTE,
            "url_scheme": public.scheme or "http",
            "url_prefix": public.path,
            # Nothing believes them, but they show that a request is not from this computer.
            "clear_untrusted_proxy_headers": bool(site.proxy),
        }
        if site.proxy:
            settings.update(trusted_proxy=site.proxy, trusted_proxy_headers="x-forwarded-for")
        return settings


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=_BACKLOG)
    except (OSError, TypeError) as error:
        number = getattr(error, "errno", None)
        if number == errno.EADDRINUSE:
            mend = "Stop the program that has it, or choose another with --port; 0 picks one."
            raise UserError(f"Port {port} is already in use.", mend) from None
        if number == errno.EACCES:
            mend = "Choose one above 1023 with --port."
            raise UserError(f"You may not listen on port {port}.", mend) from None
        mend = "Give --host one of this computer's addresses, or 0.0.0.0 for all of them."
        raise UserError(f"This computer cannot listen at '{host}'.", mend) from None


def _is_everywhere(host: str) -> bool:
    try:
        return ipaddress.ip_address(host or "::").is_unspecified
    except ValueError:
        return False


def _connections_allowed() -> int:
    """How many connections can be held, after raising the limit on open files.

    Each is an open file, and the usual limit on those is too low for a large class.
    """
    if os.name != "posix":
        return _WINDOWS_CONNECTIONS
    import resource

    wanted = MOST_CONNECTIONS + _OTHER_FILES
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY or soft >= wanted:
        return MOST_CONNECTIONS
    soft = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
    resource.setrlimit(resource.RLIMIT_NOFILE, (soft, hard))
    return max(soft - _OTHER_FILES, soft // 2)
