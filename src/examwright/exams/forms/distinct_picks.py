"""Giving each pick a different template, whenever that can be done."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TypeVar

_Left = TypeVar("_Left", bound=Hashable)
_Right = TypeVar("_Right", bound=Hashable)

PickCandidates = Mapping[int, Sequence[str]]  # the template ids that would do for each request


def competing_picks(options: PickCandidates) -> set[int]:
    """Some requests that have too few templates between them; none if all can be met."""
    holders: dict[str, int] = {}
    for request in options:
        tried: set[str] = set()
        if not _augment(request, options, holders, tried):
            return {request, *(holders[each] for each in tried)}
    return set()


def best_match(options: PickCandidates, preferred: Iterable[str]) -> dict[int, str]:
    """Take templates in order of preference, each one that the picks can be rearranged to hold."""
    takers: dict[str, list[int]] = {}
    for request, ids in options.items():
        for each in ids:
            takers.setdefault(each, []).append(request)
    chosen: dict[int, str] = {}
    tried: set[int] = set()  # what led nowhere stays so until the choices change
    for each in preferred:
        if len(chosen) < len(options) and each in takers and _augment(each, takers, chosen, tried):
            tried.clear()
    return chosen


def _augment(
    start: _Left,
    edges: Mapping[_Left, Sequence[_Right]],
    holders: dict[_Right, _Left],
    tried: set[_Right],
) -> bool:
    """Find `start` a partner, by moving others on to new ones if need be."""
    for each in edges[start]:
        if each not in holders:
            holders[each] = start
            return True
    for each in edges[start]:
        if each not in tried:
            tried.add(each)
            if _augment(holders[each], edges, holders, tried):
                holders[each] = start
                return True
    return False
