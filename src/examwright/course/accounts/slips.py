"""Putting new access codes into a file: slips to cut up, or a table for a mail merge."""

from collections.abc import Sequence
from ipaddress import ip_address
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit

from examwright.course.accounts.access_codes import IssuedCode
from examwright.course.exams.output_folder import unused_path
from examwright.course.folder import Course
from examwright.errors import UserError
from examwright.exchange.spreadsheets.writer import write_table
from examwright.store.exams import ExamStore

SUFFIXES = (".pdf", ".csv", ".xlsx")
_HEADER = ("id", "name", "email", "code", "address")


def usual_path(course: Course, exam_id: str) -> Path:
    """A path for new slips: never that of earlier ones, whose codes may still be in force."""
    with course.database.reading() as session:
        name = ExamStore(session).record(exam_id).id
    return unused_path(course.output / name / "staff" / "slips.pdf")


def is_only_local(address: str) -> bool:
    """Whether an address leads each computer to itself, so that no student can use it."""
    try:
        host = urlsplit(address if "//" in address else f"//{address}").hostname or ""
        if host.rpartition(".")[2] == "localhost":
            return True
        return ip_address(host).is_loopback or ip_address(host).is_unspecified
    except ValueError:
        return False


def write_slips(
    course: Course, slips: Sequence[IssuedCode], address: str, path: Path
) -> Sequence[str]:
    """Write the file, and give any warnings about what could not be printed."""
    if path.suffix.lower() not in SUFFIXES:
        mend = f"End its name with one of {', '.join(SUFFIXES)}."
        raise UserError("Slips cannot be written in this format.", mend, file=str(path))
    if path.suffix.lower() == ".pdf":
        from examwright.render.slips import print_slips

        cards = [(each.student.name, each.student.id, each.code) for each in slips]
        return print_slips(cards, address, path, course=course.folder).warnings
    rows = [[x.student.id, x.student.name, x.student.email, x.code, address] for x in slips]
    write_table(path, _HEADER, rows)
    return ()


def slips_file(
    course: Course, slips: Sequence[IssuedCode], address: str, suffix: str
) -> tuple[bytes, Sequence[str]]:
    """The content of a download of slips, of which no copy stays on the server, and warnings."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "slips").with_suffix(suffix)
        warnings = write_slips(course, slips, address, path)
        return path.read_bytes(), warnings
