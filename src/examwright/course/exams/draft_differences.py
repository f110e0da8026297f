"""How two versions of a draft differ, and where the parts of one are in the other."""

from collections.abc import Iterator
from difflib import SequenceMatcher

from examwright.course.exams.draft_nodes import GROUPS, OutlineNode
from examwright.course.exams.draft_outline import Outline
from examwright.errors import Difference, UserError

_MOST_LINES_COMPARED = 3000  # more would take seconds


def matching_addresses(old: OutlineNode, new: OutlineNode) -> dict[str, str]:
    """The new address of each section and question that is still there, by its old address."""
    if old.table == new.table:
        return {each.address: each.address for each in old.nodes()}
    candidates = [(each, _captions(each)) for each in new.nodes() if each.address]
    pairs = [
        (likeness, was.address, now.address)
        for was, held in ((each, _captions(each)) for each in old.nodes() if each.address)
        for now, holds in candidates
        if (likeness := _likeness(was, now, len(held & holds)))
    ]
    found, taken = {"": ""}, set[str]()
    for _, was_at, now_at in sorted(pairs, key=lambda each: each[0], reverse=True):
        if was_at not in found and now_at not in taken:
            found[was_at] = now_at
            taken.add(now_at)
    return found


def form_differences(stored: str, yours: str) -> list[Difference]:
    """How two texts differ, in the form's words; by line, if the form shows no difference."""
    try:
        found = list(_node_differences(Outline(stored).root, Outline(yours).root))
    except UserError:
        found = []
    return found or line_differences(stored, yours)


def line_differences(stored: str, yours: str) -> list[Difference]:
    old, new = stored.split("\n"), yours.split("\n")
    if max(len(old), len(new)) > _MOST_LINES_COMPARED:
        return [Difference("The text", stored, yours)] if stored != yours else []
    return [
        Difference(f"From line {first + 1}", "\n".join(old[start:end]), "\n".join(new[first:last]))
        for kind, start, end, first, last in SequenceMatcher(None, old, new).get_opcodes()
        if kind != "equal"
    ]


def _captions(node: OutlineNode) -> set[str]:
    return {each.caption for each in node.nodes() if not each.holds}


def _likeness(was: OutlineNode, now: OutlineNode, shared: int) -> tuple[int, ...]:
    """A rank of how well two nodes match, empty for not at all. Both hold `shared` questions."""
    if (was.holds, was.use) != (now.holds, now.use):
        return ()
    is_in_place, is_named_alike = was.address == now.address, was.caption == now.caption
    if not (shared or is_named_alike or is_in_place):
        return ()
    return was.table == now.table, is_named_alike, shared, is_in_place


def _node_differences(stored: OutlineNode, yours: OutlineNode) -> Iterator[Difference]:
    addresses = matching_addresses(stored, yours)
    own = {each.address: each for each in yours.nodes()}
    for was in (each for each in stored.nodes() if each.address in addresses):
        now = own[addresses[was.address]]
        old, new = was.settings, now.settings
        of = f" of {was.caption}" if was.address else ""
        for key in (key for key in {**old, **new} if old.get(key) != new.get(key)):
            yield Difference(was.label(key) + of, old.get(key, ""), new.get(key, ""))
        if [addresses.get(x.address) for x in was.children] != [x.address for x in now.children]:
            what = f"Questions{of}" if was.address else "Sections"
            if was.holds not in GROUPS or _listed(was) != _listed(now):
                yield Difference(what, _listed(was), _listed(now))


def _listed(node: OutlineNode) -> str:
    return "\n".join(
        f"{number}. {child.caption}"
        + (f": {', '.join(x.caption for x in child.children) or 'empty'}" * (not node.address))
        for number, child in enumerate(node.children, 1)
    )
