"""Choosing each form's templates."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from decimal import Decimal
from random import Random

from examwright.errors import UserError, did_you_mean
from examwright.exams.blueprint.model import Blueprint, Pick, TemplateRequest
from examwright.exams.forms.distinct_picks import PickCandidates, best_match, competing_picks
from examwright.exams.forms.mark_balance import balanced
from examwright.exams.forms.summaries import Summary
from examwright.questions.marks import HALF, format_marks

_NAMED = 6  # how many ids a message lists


def pick_templates(
    blueprint: Blueprint,
    bank: Sequence[Summary],
    fixed: Mapping[int, Decimal],
    short: Collection[str],
    random: Random,
) -> list[dict[int, str]]:
    """For each form, a template's id for each pick. A pick is worth the same on every form.

    `fixed` has the marks of the requests that do not depend on a pick. Templates that are `short`
    of variants for this class are a last resort.
    """
    used = {request.use for request in blueprint.requests}
    picks = [request for request in blueprint.requests if request.pick]
    options = {request.number: _candidates(request, bank, used) for request in picks}
    if crowded := competing_picks(options):
        raise _too_few([each for each in picks if each.number in crowded], options)
    marks = {each.id: each.marks for each in bank}
    scarcity = {each.id: 2 if each.id in short else int(bool(each.few_variants)) for each in bank}
    free = [number for number in options if number not in fixed]
    rare = _with_rare_marks([options[number] for number in free], marks, blueprint.forms)

    def ranked(cost: Callable[[str], object]) -> list[str]:
        shuffled = random.sample(sorted(marks), len(marks))
        return sorted(shuffled, key=lambda each: (scarcity[each], cost(each)))

    order = ranked(lambda each: each in rare)
    rank = {each: n for n, each in enumerate(order)}
    ordered = {number: sorted(ids, key=rank.__getitem__) for number, ids in options.items()}
    first = best_match(_with_matching_marks(blueprint, ordered, fixed, marks, scarcity), order)
    for number in free:
        options[number] = [x for x in options[number] if marks[x] == marks[first[number]]]
    forms, times = [first], Counter(first.values())
    while len(forms) < blueprint.forms:
        forms.append(best_match(options, ranked(times.__getitem__)))
        times.update(forms[-1].values())
    return forms


def _with_matching_marks(
    blueprint: Blueprint,
    options: PickCandidates,
    fixed: Mapping[int, Decimal],
    marks: Mapping[str, Decimal],
    scarcity: Mapping[str, int],
) -> PickCandidates:
    """The candidates whose marks add up. If none do, the finished form reports it."""
    for most in sorted(set(scarcity.values())):
        allowed = {n: [x for x in ids if scarcity[x] <= most] for n, ids in options.items()}
        for even in (True, False):
            if (found := balanced(blueprint, allowed, fixed, marks, even=even)) is not None:
                return found
    return options


def _with_rare_marks(
    options: Sequence[Sequence[str]], marks: Mapping[str, Decimal], forms: int
) -> set[str]:
    """Templates with too few others of their marks for each form to have its own."""
    found: set[str] = set()
    for ids in options:
        alike = Counter(marks[each] for each in ids)
        found.update(each for each in ids if alike[marks[each]] < forms)
    return found


def _conditions(
    pick: Pick, request: TemplateRequest, used: Collection[str]
) -> Iterator[tuple[str, Callable[[Summary], bool]]]:
    """A pick's filters, each as words that follow "templates", and as a test."""
    if pick.topic:
        yield f"on the topic {_one_of(pick.topic)}", lambda x: x.topic.casefold() in pick.topic
    if pick.kind:
        yield f"of kind {_one_of(pick.kind)}", lambda x: x.kind in pick.kind
    if pick.bloom:
        yield f"at Bloom level {_one_of(pick.bloom)}", lambda x: x.bloom in pick.bloom
    if pick.difficulty:
        yield f"of difficulty {_one_of(pick.difficulty)}", lambda x: x.difficulty in pick.difficulty
    if pick.marks:
        worth = " or ".join(map(format_marks, sorted(pick.marks)))
        yield f"worth {worth} marks", lambda x: x.marks in pick.marks
    if pick.parts:
        counts = " or ".join(map(str, sorted(pick.parts)))
        yield f"with {counts} part(s)", lambda x: x.parts in pick.parts
    if total := request.changes.marks:
        most = request.first_parts
        said = f"with few enough parts to share {format_marks(total)} marks in halves"
        yield said, lambda x: min(x.parts, most or x.parts) * HALF <= total
    yield "that is not excluded", lambda x: x.id not in pick.exclude
    yield "that no 'use' already names", lambda x: x.id not in used


def _candidates(
    request: TemplateRequest, bank: Sequence[Summary], used: Collection[str]
) -> list[str]:
    assert request.pick
    _check_names(request.pick, bank, request.place)
    left, met = bank, list[str]()
    for said, test in _conditions(request.pick, request, used):
        if not (meeting := [each for each in left if test(each)]):
            among = " ".join([f"{len(left)} template(s)", *met])
            raise UserError(
                f"This pick cannot be met: the bank has {among}, but none {said}.",
                "Loosen the pick or add templates; `examwright bank list` shows what there is.",
                place=request.place,
            )
        met += [said] if len(meeting) < len(left) else []
        left = meeting
    return [each.id for each in left]


def _check_names(pick: Pick, bank: Sequence[Summary], place: str) -> None:
    """Refuse a misspelt name in a list, which would otherwise pass unnoticed."""
    topics, ids = {each.topic.casefold() for each in bank}, {each.id for each in bank}
    for what, names, known in (("topic", pick.topic, topics), ("template", pick.exclude, ids)):
        if unknown := sorted(names - known):
            cause = f"This pick cannot be met: there is no {what} '{unknown[0]}'."
            mend = did_you_mean(unknown[0], sorted(known), listed=30)
            raise UserError(cause, mend or "`examwright bank list` shows them.", place=place)


def _too_few(requests: Sequence[TemplateRequest], options: PickCandidates) -> UserError:
    ids = sorted({each for request in requests for each in options[request.number]})
    first, *others = dict.fromkeys(request.place for request in requests)
    named = ", ".join(ids[:_NAMED]) + (", ..." if len(ids) > _NAMED else "")
    wanted = sum(set(each) <= set(ids) for each in options.values())
    together = f"with {'; '.join(others)} it" if others else "it"
    return UserError(
        f"This pick cannot be met: {together} needs {wanted} different templates,"
        f" and only {len(ids)} will do ({named}).",
        "Lower the count, loosen the pick or add templates.",
        place=first,
    )


def _one_of(values: Collection[str]) -> str:
    return " or ".join(f"'{each}'" for each in sorted(values))
