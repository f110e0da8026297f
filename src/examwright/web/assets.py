"""Style sheets, scripts and the maths font. Each address names its content, so it is kept."""

import gzip
import hashlib
from functools import cache
from pathlib import Path, PurePath

from flask import Blueprint, abort, request, url_for
from werkzeug import Response

from examwright.render.markup import markup_css
from examwright.web.access import open_to

pages = Blueprint("assets", __name__)

_FOLDER = Path(__file__).parent / "static"
_MARKUP, _FONT, _WORKER = "markup.css", "maths.ttf", "offline_worker.js"
# Not left to `mimetypes`, which on Windows takes them from the registry.
_TYPES = {
    ".css": "text/css",
    ".html": "text/html",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
    ".ttf": "font/ttf",
}
_FOR_EVER = "public, max-age=31536000, immutable"


@pages.app_template_global()
def asset(name: str) -> str:
    return url_for("assets.send", version=_version(), name=name)


@pages.get("/static/<version>/<name>")
@open_to("anyone")
def send(version: str, name: str) -> Response:
    """One file. The version is a folder, so that what it imports from beside it has that too."""
    if name not in _names():
        abort(404)
    is_packed = request.accept_encodings["gzip"] > 0
    content = _packed(name) if is_packed else _content(name)
    response = Response(content, mimetype=_TYPES[PurePath(name).suffix])
    if is_packed:
        response.content_encoding = "gzip"
    response.vary = "Accept-Encoding"
    response.headers["Cache-Control"] = _FOR_EVER
    if name == _WORKER:
        response.headers["Service-Worker-Allowed"] = "/"  # it serves pages outside its folder
    return response


@cache
def _names() -> frozenset[str]:
    files = (each.name for each in _FOLDER.iterdir() if each.suffix in _TYPES)
    return frozenset((_MARKUP, _FONT, *files))


@cache
def _content(name: str) -> bytes:
    if name == _MARKUP:
        return markup_css().encode()
    if name == _FONT:
        from examwright.printing.fonts import MATHS

        return MATHS.path.read_bytes()
    return (_FOLDER / name).read_bytes()


@cache
def _packed(name: str) -> bytes:
    return gzip.compress(_content(name), compresslevel=6)


@cache
def _version() -> str:
    own = (_content(name) for name in sorted(_names() - {_FONT}))
    return hashlib.sha256(b"".join(own)).hexdigest()[:10]
