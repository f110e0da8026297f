"""Templates and topics that an instructor keeps out of drills and practice sets."""

from collections.abc import Collection, Sequence

from examwright.course.bank.question_bank import Bank
from examwright.course.folder import Course
from examwright.errors import UserError, did_you_mean
from examwright.store.drills import WithheldStore, Withholding

__all__ = ["Withholding"]


def list_withheld(course: Course) -> list[Withholding]:
    with course.database.reading() as session:
        return WithheldStore(session).all()


def is_withheld(withheld: Collection[Withholding], template_id: str, topic: str) -> bool:
    return bool(withheld_as(withheld, template_id, topic))


def withheld_as(withheld: Collection[Withholding], template_id: str, topic: str) -> str:
    """The kind of rule that withholds a template, "topic" before "template". Empty if none does."""
    rules = (Withholding("topic", topic.casefold()), Withholding("template", template_id))
    return next((each.kind for each in rules if each in withheld), "")


def withhold(course: Course, names: Sequence[str]) -> list[Withholding]:
    """Withhold all the named, or none. A topic takes with it the templates that join it later."""
    known = _in_bank(Bank(course))
    entries = _meant(names, known, "There is no template or topic '{}'.")
    with course.database.writing() as session:
        WithheldStore(session).add(entries)
    return entries


def restore(course: Course, names: Sequence[str]) -> list[Withholding]:
    """Let the named templates and topics be drilled again, all or none."""
    bank, withheld = Bank(course), list_withheld(course)
    entries = []
    for name in map(plain_name, names):
        topic = bank.likely_topic(name).casefold() if name in bank else ""
        if Withholding("topic", topic) in withheld and topic not in map(str.casefold, names):
            cause = f"'{name}' is withheld with the whole of its topic."
            raise UserError(cause, f"Restore '{topic}', then withhold the others by id.")
        entries += _meant([name], withheld, "'{}' is not withheld.")
    with course.database.writing() as session:
        WithheldStore(session).remove(entries)
    return list(dict.fromkeys(entries))


def _in_bank(bank: Bank) -> list[Withholding]:
    """All that can be withheld, which includes a broken or half-written template."""
    listing = bank.listing()
    topics = {
        each.casefold() for each in (*listing.topics, *map(bank.likely_topic, listing.broken))
    }
    return [
        *(Withholding("topic", each) for each in sorted(topics)),
        *(Withholding("template", each) for each in bank.ids),
    ]


def _meant(names: Sequence[str], known: Sequence[Withholding], unknown: str) -> list[Withholding]:
    entries = []
    for name in map(plain_name, names):
        spelt = (Withholding("template", name), Withholding("topic", name.casefold()))
        if not (found := [each for each in spelt if each in known]):
            mend = did_you_mean(name, [each.name for each in known])
            raise UserError(unknown.format(name), mend or "`examwright bank list` shows the bank.")
        entries += found
    return list(dict.fromkeys(entries))


def plain_name(name: str) -> str:
    """A topic or an id, without what a shell adds in completing it as a path."""
    return name.removesuffix(".toml").rstrip("/")
