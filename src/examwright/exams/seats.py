"""Who sits near whom, and which form each student gets."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from examwright.exams.model import Student
from examwright.questions.variants.neighbours import roster_neighbours

ROOM = "room"  # in `Student.extra`
_AROUND = [step for step in product((-1, 0, 1), repeat=2) if any(step)]


@dataclass(frozen=True)
class Seating:
    """Each student's neighbours and place, in roster order."""

    neighbours: list[list[int]]
    places: list[tuple[int, int]]  # row and seat; the roster is one long row


def find_neighbours(students: Sequence[Student]) -> Seating:
    """Each student's neighbours: the eight seats around, or else those next on the list."""
    around: list[set[int]] = [set() for _ in students]
    places = [(0, index) for index in range(len(students))]
    for index, listed in enumerate(roster_neighbours(len(students))):
        if students[index].row is None or students[index].seat is None:
            around[index].update(listed)
            for other in listed:
                around[other].add(index)
    for room in _rooms(students):
        # Where every other seat or row is left empty, the next one in use is still the nearest.
        rows, seats = (_ranks(place[axis] for place in room.values()) for axis in (0, 1))
        taken = {(rows[row], seats[number]): index for index, (row, number) in room.items()}
        for (row, number), index in taken.items():
            places[index] = row, number
            nearby = ((row + down, number + along) for down, along in _AROUND)
            around[index].update(taken[each] for each in nearby if each in taken)
    return Seating([sorted(each) for each in around], places)


def give_forms(seating: Seating, count: int, kept: Mapping[int, int]) -> list[int]:
    """A form for each student, unlike their neighbours'. Those in `kept` keep theirs."""
    forms = dict(kept)
    for index, (row, number) in enumerate(seating.places):
        # From four forms up, this pattern never repeats among the eight around a seat.
        patterned = (number + 2 * row) % count
        if kept and index not in kept:
            forms[index] = _least_seen(seating, index, forms, count, patterned)
        else:
            forms.setdefault(index, patterned)
    return [forms[index] for index in range(len(seating.places))]


def _least_seen(
    seating: Seating, index: int, forms: Mapping[int, int], count: int, patterned: int
) -> int:
    row, number = seating.places[index]
    near = [each for each in seating.neighbours[index] if each in forms]
    sides = ((row, number - 1), (row, number + 1))
    beside = Counter(forms[each] for each in near if seating.places[each] in sides)
    seen = Counter(forms[each] for each in near)
    return min(range(count), key=lambda form: (beside[form], seen[form], form != patterned))


def _rooms(students: Sequence[Student]) -> Iterable[dict[int, tuple[int, int]]]:
    rooms: dict[object, dict[int, tuple[int, int]]] = defaultdict(dict)
    for index, student in enumerate(students):
        if student.seat is not None:
            room = student.extra.get(ROOM), student.row is None
            rooms[room][index] = student.row or 0, student.seat
    return rooms.values()


def _ranks(numbers: Iterable[int]) -> dict[int, int]:
    return {number: rank for rank, number in enumerate(sorted(set(numbers)))}
