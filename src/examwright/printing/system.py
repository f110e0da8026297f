"""Whether this machine has the one system library that printing needs."""

import contextlib
import importlib
import io
import shutil
import sys

from examwright.errors import UserError

_LINUX_COMMANDS = {
    "apt-get": "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0",
    "dnf": "sudo dnf install pango",
    "pacman": "sudo pacman -S pango",
    "zypper": "sudo zypper install libpango-1_0-0",
    "apk": "sudo apk add pango",
}


def check_printing() -> None:
    """Raise a `UserError` that says how to install Pango, if it is missing."""
    if "weasyprint" in sys.modules:
        return
    try:
        # WeasyPrint prints a banner of its own before it fails.
        with contextlib.redirect_stdout(io.StringIO()):
            importlib.import_module("weasyprint")
    except OSError as error:
        raise UserError(
            "PDFs cannot be made, because the Pango library is not installed.",
            _advice(sys.platform),
        ) from error


def _advice(platform: str) -> str:
    if platform == "darwin":
        return "Install it with: brew install pango"
    if platform == "win32":
        return (
            "Install MSYS2 (msys2.org), then run in its shell: "
            "pacman -S mingw-w64-ucrt-x86_64-pango"
        )
    manager = next(filter(shutil.which, _LINUX_COMMANDS), "apt-get")
    return f"Install it with: {_LINUX_COMMANDS[manager]}"
