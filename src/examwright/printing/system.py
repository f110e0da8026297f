"""Whether this machine has the libraries that printing needs."""

import shutil
import sys

from examwright.errors import UserError
from examwright.printing.weasyprint_adapter.compatibility import check_weasyprint

_LINUX_COMMANDS = {
    "apt-get": "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0",
    "dnf": "sudo dnf install pango",
    "pacman": "sudo pacman -S pango",
    "zypper": "sudo zypper install libpango-1_0-0",
    "apk": "sudo apk add pango",
}


def check_printing() -> None:
    """Raise a `UserError` that says what to install, if Pango or the right WeasyPrint is not."""
    try:
        check_weasyprint()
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
