"""Exam ids and students' file names that are safe, and distinct, on every file system."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from hashlib import sha256

from examwright.errors import UserError

MAX_NAME_BYTES = 80
REPLACED = "~"  # no blueprint's id has it, so "midterm~1" is always free
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\..*)?")
_HASH_LENGTH = 8


def folded(name: str) -> str:
    """A name as Windows and macOS compare it."""
    return unicodedata.normalize("NFKC", name).casefold()


def is_device(name: str) -> bool:
    """Whether Windows keeps the name for a device, so that no file may have it."""
    return bool(_DEVICE.fullmatch(folded(name)))


def _is_plain(character: str) -> bool:
    return character in "-_." or unicodedata.category(character)[0] in "LMN"


def _is_safe(name: str) -> bool:
    return (
        name[:1].isalnum()
        and name[-1] not in ". "
        and all(_is_plain(each) or each == " " for each in name)
        and len(name.encode()) <= MAX_NAME_BYTES
        and not is_device(name)
    )


def check_exam_id(exam_id: str) -> None:
    if not _is_safe(exam_id):
        raise UserError(
            f"{exam_id[:MAX_NAME_BYTES]!r} cannot be the name of a folder on every system.",
            f'Use up to {MAX_NAME_BYTES} letters, digits and hyphens, such as "midterm-2".',
        )


def file_stems(student_ids: Sequence[str]) -> list[str]:
    """A file name for each id: itself where that is safe, or else its safe part and a hash."""
    counts = Counter(map(folded, student_ids))
    return [x if _is_safe(x) and counts[folded(x)] == 1 else _with_hash(x) for x in student_ids]


def _with_hash(student_id: str) -> str:
    safe_part = "".join(x if _is_plain(x) and x != "." else "-" for x in student_id).strip("-")
    short = safe_part.encode()[:MAX_NAME_BYTES].decode(errors="ignore")
    return f"{short or 'id'}+{sha256(student_id.encode()).hexdigest()[:_HASH_LENGTH]}"
