"""What is wrong with a draft, in the words of the editor's form and at the field that mends it."""

import re
from dataclasses import dataclass

from examwright.course.exams.draft_fields import FIELDS
from examwright.course.exams.draft_nodes import OutlineNode
from examwright.course.exams.draft_outline import Outline
from examwright.errors import UserError
from examwright.exams.blueprint.fileformat import BlueprintFile
from examwright.files.toml import faults_in, parse_toml

BLUEPRINT_NAME = "The blueprint"  # in messages, where a file's name would be
_STEP = re.compile(r"(section|question|either|sub)(?: (\d+))?")
_EMPTY_LIST = re.compile(r"\[\]|'(section|question)' is missing")
_STEP_NAMES = {"either": "alternative", "sub": "part"}
_IN_THE_TEXT = "Mend it under “Edit as text”."
# Messages are shared with the terminal, and name a blueprint's keys. Each row has a pattern, what
# the form says for it, and the field that it is about if the message's own place does not tell.
_REWORDINGS = (
    (r"^'(id|title)' is missing.*", "It is empty. Fill it in.", r"\1"),
    (
        r"answer_any is (\d+), but it has only (\d+).*",
        r"It is \1, but the section has only \2. Add questions, or lower it.",
        "answer_any",
    ),
    (
        r"They must be equal: .*",
        "They must be equal. Type one figure in “Marks each”, and empty the marks of the"
        " alternatives.",
        "marks",
    ),
    (r"how its sub-questions share", "how its parts share", "marks"),
    (r"Give each of them marks", "Fill in the marks of all its parts, or of all but one", ""),
    (r"those of its sub-questions", "those of its parts", "marks"),
    (r"Make them agree", "Empty this, or change theirs", ""),
    (r"or keep fewer parts with .*", "or tick fewer under “Ask only these parts”.", "marks"),
    (r"Change it, or the questions' marks", "Change it, empty it, or change the marks below", ""),
    (r"A pick with first_parts", "A pick that keeps only its first parts", "marks"),
    (r"'count' would ask .*", f"It asks for one template several times. {_IN_THE_TEXT}", ""),
    (
        r"Lower the count, loosen the pick or",
        "Lower “How many”, set a filter to “Any”, or",
        "count",
    ),
    (
        r"Loosen the pick or add templates;.*",
        "Set a filter to “Any”, empty “Worth in the bank”, or add templates.",
        "",
    ),
    (r"that no 'use' already names", "that is not in the exam already", ""),
    (r"at Bloom level", "at the level", ""),
    (r"^(There is no template .*)", r"\1 Remove this question, and add another from the bank.", ""),
    (r"""Write 0.25, "1/4" or "25%"\.""", "Write 0.25, 1/4 or 25%.", ""),
    (
        r"marks_each makes them equal",
        "To make them equal, fill in the section's “Marks each”,"
        " and empty the marks of its questions",
        "",
    ),
    (
        r"^(Givens of .* repeat: .*)",
        r"\1 The build will stop unless you tick “Let students share numbers”.",
        "",
    ),
)


@dataclass(frozen=True)
class Fault:
    """`address` is None if the form has no place for it, and `key` empty if no one field has."""

    text: str
    address: str | None = None
    key: str = ""
    where: str = ""  # as "Section 1, question 2, Marks"


def faults_of(text: str, error: UserError) -> tuple[Fault, ...]:
    """The error that stopped a blueprint, with any others that can be seen without building it."""
    said = Fault(str(error).removeprefix(f"{BLUEPRINT_NAME}: "))
    try:
        outline = Outline(text)
    except UserError:
        return (said,)
    if error.file not in ("", BLUEPRINT_NAME):
        return (said,)
    errors = faults_in(BlueprintFile, parse_toml(text)) or [error]
    return tuple(dict.fromkeys(_fault(outline, each) for each in errors))


def reworded_warning(warning: str) -> str:
    text = _reworded(warning.removeprefix(f"{BLUEPRINT_NAME}: "))[0]
    return text.replace("section", "Section", 1) if text.startswith("section ") else text


def address_of(place: str) -> tuple[str, str]:
    """The address and the key that a message's place names: ("0.2", "pick.topic")."""
    steps, keys = [], list[str]()
    for word in filter(None, place.split(", ")):
        if (found := _STEP.fullmatch(word)) and not keys:
            steps.append(str(int(found[2] or 1) - 1))
        else:
            keys.append(re.sub(r" \d+$", "", word))
    return ".".join(steps), ".".join(keys)


def _fault(outline: Outline, error: UserError) -> Fault:
    address, key = address_of(error.place)
    nodes = {each.address: each for each in outline.root.nodes()}
    while address not in nodes:  # an empty list is named as if it were a lone table
        address = address.rpartition(".")[0]
    node = nodes[address]
    text, about = _reworded(f"{error.cause} {error.mend}".strip())
    if node.holds in ("section", "question") and not key and _EMPTY_LIST.match(error.cause):
        return _empty(node, _where(nodes, address))
    key = key or about
    if key not in node.fields:
        is_hidden = bool(key and not about) or "is not a key here" in text
        text, key = (f"{key}: " * (key != about) + text + f" {_IN_THE_TEXT}" * is_hidden), ""
    elif FIELDS[key].kind == "share" and "at most 1" in text:
        text = "A share cannot be more than 1. Write a half as 0.5, 1/2 or 50%."
    where = ", ".join(filter(None, (_where(nodes, address), key and node.label(key))))
    return Fault(text, address if error.place or key else None, key, where)


def _empty(node: OutlineNode, where: str) -> Fault:
    if not node.address:
        return Fault("There are no sections. Add one.")
    return Fault("It has no questions. Add one, or remove the section.", node.address, "", where)


def _reworded(text: str) -> tuple[str, str]:
    """A message in the form's words, and the key that it is about, if that can be told."""
    about = ""
    for pattern, words, key in _REWORDINGS:
        if found := re.search(pattern, text):
            text, about = re.sub(pattern, words, text), about or found.expand(key)
    return text, about


def _where(nodes: dict[str, OutlineNode], address: str) -> str:
    if not address:
        return ""
    outer, _, last = address.rpartition(".")
    step = f"{_STEP_NAMES.get(nodes[outer].holds, nodes[outer].holds)} {int(last) + 1}"
    return f"{_where(nodes, outer)}, {step}" if outer else step.capitalize()
