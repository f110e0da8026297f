"""How the server is reached, and what a page may ask about the request in hand."""

import ipaddress
from dataclasses import dataclass
from urllib.parse import urlsplit

from flask import current_app

from examwright.course.folder import Course
from examwright.errors import UserError

LOOPBACK = "127.0.0.1"


@dataclass(frozen=True)
class Site:
    host: str = LOOPBACK  # that it listens on
    url: str = ""  # that people type, if that is a proxy's
    proxy: str = ""  # the address whose forwarded headers are believed

    def __post_init__(self) -> None:
        if self.url and not _is_web_address(self.url):
            raise UserError(
                f"'{self.url}' is not the address of a site.",
                "Give one like https://exams.example.edu",
            )

    @property
    def is_personal(self) -> bool:
        """Whether only somebody at this computer can reach it."""
        return is_loopback(self.host) and not self.url and not self.proxy

    @property
    def is_secure(self) -> bool:
        return urlsplit(self.url).scheme == "https"

    def answers_to(self, name: str) -> bool:
        """Whether it serves requests for this host name.

        A site elsewhere can point its own name at this machine, so names are checked.
        """
        if self.url:
            return name == urlsplit(self.url).hostname or is_loopback(name)
        return is_loopback(name) or not self.is_personal


def is_loopback(name: str) -> bool:
    try:
        return name == "localhost" or ipaddress.ip_address(name).is_loopback
    except ValueError:
        return False


def _is_web_address(url: str) -> bool:
    try:
        parts = urlsplit(url)
        has_host = bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False
    return parts.scheme in ("http", "https") and has_host and not (parts.query or parts.fragment)


def course() -> Course:
    found: Course = current_app.config["COURSE"]
    return found


def site() -> Site:
    found: Site = current_app.config["SITE"]
    return found
