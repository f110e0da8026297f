"""What a learner has done so far in one try. The parts are taken in order."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from decimal import Decimal
from typing import Any

from examwright.questions.model import Part, Template


@dataclass(frozen=True)
class PartWork:
    typed: str | None = None  # verbatim; empty if the part was skipped or written on paper
    hints: int = 0
    claims: tuple[Decimal, ...] | None = None  # for each line of a written part's rubric
    unchecked: str = ""  # what was in the box when the learner did something other than answer

    def is_done(self, part: Part) -> bool:
        return (self.claims if part.is_written else self.typed) is not None


Work = Mapping[str, PartWork]  # by the name of the part

UNTOUCHED = PartWork()


def current_part(template: Template, work: Work) -> Part | None:
    """The first part that is not done, or None once the try is finished."""
    return next((x for x in template.parts if not work.get(x.name, UNTOUCHED).is_done(x)), None)


def work_to_json(work: Work) -> dict[str, Any]:
    return {
        name: asdict(each) | {"claims": each.claims and list(map(str, each.claims))}
        for name, each in work.items()
    }


def work_from_json(data: Mapping[str, Any]) -> Work:
    def part_work(claims: list[str] | None, **others: Any) -> PartWork:
        return PartWork(claims=None if claims is None else tuple(map(Decimal, claims)), **others)

    return {name: part_work(**each) for name, each in data.items()}
