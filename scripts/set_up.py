"""Prepare .venv and the system libraries for `make demo` and `make test`.

It runs before anything is installed, so it uses the standard library alone.
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST = (3, 11)

INSTALLERS = {
    "apt-get": ["apt-get", "install", "-y", "-qq", "--no-install-recommends"],
    "dnf": ["dnf", "install", "-y"],
    "brew": ["brew", "install"],
}
PACKAGES = {
    "venv": {"apt-get": "python3-venv"},
    "Pango": {
        "apt-get": "libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0",
        "dnf": "pango",
        "brew": "pango",
    },
    "Poppler": {"apt-get": "poppler-utils", "dnf": "poppler-utils", "brew": "poppler"},
    "Chromium": {"apt-get": "chromium", "dnf": "chromium", "brew": "chromium"},
    "PostgreSQL": {"apt-get": "postgresql", "dnf": "postgresql-server", "brew": "postgresql"},
}
CHECK_PANGO = """
from examwright.errors import UserError
from examwright.printing import check_printing
try:
    check_printing()
except UserError as error:
    raise SystemExit(str(error))
"""


def succeeds(*command: object, quietly: bool = False) -> bool:
    environment = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    words = [str(word) for word in command]
    return not subprocess.run(words, cwd=ROOT, env=environment, capture_output=quietly).returncode


def install(what: str) -> bool:
    """Install a system package if that needs no password."""
    manager = next((name for name in PACKAGES[what] if shutil.which(name)), None)
    if manager is None:
        return False
    sudo = [] if manager == "brew" or os.geteuid() == 0 else ["sudo", "-n"]
    if sudo and not (shutil.which("sudo") and succeeds(*sudo, "true", quietly=True)):
        return False
    print(f"Installing {what}.", flush=True)
    if manager == "apt-get":
        succeeds(*sudo, "apt-get", "update", "-qq")
    return succeeds(*sudo, *INSTALLERS[manager], *PACKAGES[what][manager].split())


def recent_python() -> str:
    if sys.version_info >= OLDEST:
        return sys.executable
    for minor in range(OLDEST[1], 20):
        found = shutil.which(f"python3.{minor}")
        if found and succeeds(found, "--version", quietly=True):
            return found
    sys.exit("examwright needs Python 3.11 or later. Install it, or run: make PYTHON=/path/to/it")


def make_environment(for_tests: bool) -> None:
    if not (PYTHON.exists() and succeeds(PYTHON, "-m", "pip", "--version", quietly=True)):
        command = (recent_python(), "-m", "venv", "--clear", VENV)
        if not (succeeds(*command) or (install("venv") and succeeds(*command))):
            sys.exit("Python cannot make .venv. On Debian or Ubuntu: sudo apt install python3-venv")
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = VENV / ("installed-for-tests" if for_tests else "installed")
    if not stamp.exists() or stamp.read_text() != wanted:
        print("Installing examwright in .venv.", flush=True)
        if not succeeds(PYTHON, "-m", "pip", "install", "-q", "-e", ".[dev]" if for_tests else "."):
            sys.exit("pip could not install examwright; its message is above.")
        stamp.write_text(wanted)


def provide_test_tools() -> None:
    found = {
        "Poppler": shutil.which("pdftotext"),
        "Chromium": shutil.which("chromium") or shutil.which("chromium-browser"),
        "PostgreSQL": shutil.which("initdb")
        or list(Path("/usr/lib/postgresql").glob("*/*/initdb")),
    }
    for what in (name for name, there in found.items() if not there):
        if not install(what):
            package = PACKAGES[what]["apt-get"]
            sys.exit(f"The tests need {what}. On Debian or Ubuntu: sudo apt install {package}")


def main() -> None:
    for_tests = "--for-tests" in sys.argv
    make_environment(for_tests)
    if not succeeds(PYTHON, "-c", CHECK_PANGO, quietly=True):
        install("Pango")
        if not succeeds(PYTHON, "-c", CHECK_PANGO):  # which names the command to run
            sys.exit(1)
    if for_tests:
        provide_test_tools()


if __name__ == "__main__":
    main()
