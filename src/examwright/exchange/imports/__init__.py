"""The import of other systems' questions, each as a template that can be edited."""

import re

from examwright.errors import UserError, located
from examwright.exchange.imports.gift import read_gift
from examwright.exchange.imports.model import MoodleQuestion
from examwright.exchange.imports.moodle_xml import read_moodle_xml
from examwright.files.text import decode_unicode, marked_encoding

MAX_FILE_BYTES = 100_000_000
MAX_QUESTIONS = 5_000


def read_questions(content: bytes, name: str) -> list[MoodleQuestion]:
    """The questions in a file of Moodle XML or GIFT. `name` is only for messages."""
    start = content[:4000].decode(marked_encoding(content) or "utf-8", "ignore")
    with located(file=name):
        if re.match(r"\s*<(?:\?xml|!|quiz)", start) or name.lower().endswith(".xml"):
            questions = read_moodle_xml(content)
        else:
            questions = read_gift(decode_unicode(content))
        if not questions:
            raise UserError("There are no questions in it.", "Export them as Moodle XML or GIFT.")
        if len(questions) > MAX_QUESTIONS:
            cause = f"It holds more than the limit of {MAX_QUESTIONS:,} questions."
            raise UserError(cause, "Export one category at a time.")
    return questions
