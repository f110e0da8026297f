"""Finding the stretch of a row or a column in which a pattern is too regular to be chance."""

import math
from collections.abc import Sequence
from enum import Enum

# A stretch is reported when it is this many times likelier under the pattern than by chance,
# for each place at which it could have begun.
_ODDS_FOR_EACH_START = 100
_FEWEST_IN_A_COLUMN = 3
_FITTING_FOR_EACH_RIGHT = 4
_LEAST_SHARE_FITTING = 0.4
# Up to so many of a class may make one and the same slip of their own.
_POPULAR_SLIP = 0.3
_FITTING_UNDER_PATTERN = 0.98


class Outcome(Enum):
    """What one cell of a column says of a pattern."""

    FITS = "it would be right under the pattern"
    RIGHT = "it is right as it stands"
    WRONG = "it is wrong either way"
    SILENT = "it is blank, or the pattern does not apply"


def best_run(weights: Sequence[float], starts: int) -> range | None:
    """The stretch with the greatest sum of log odds, if it is enough among so many `starts`."""
    best, found, total, start = math.log(_ODDS_FOR_EACH_START * starts), None, 0.0, 0
    for at, weight in enumerate(weights):
        if total <= 0:
            total, start = 0.0, at
        total += weight
        if total > best:
            best, found = total, range(start, at + 1)
    return found


def widened(run: range, is_end: Sequence[bool]) -> range:
    """The run with its neighbours, as far as a cell that shows the pattern to have ended."""
    start, stop = run.start, run.stop
    while start and not is_end[start - 1]:
        start -= 1
    while stop < len(is_end) and not is_end[stop]:
        stop += 1
    return range(start, stop)


def column_run(outcomes: Sequence[Outcome]) -> range | None:
    """The whole column, or a stretch of it, in which nearly nobody is right but by the pattern."""
    fits, right, wrong = map(outcomes.count, (Outcome.FITS, Outcome.RIGHT, Outcome.WRONG))
    if fits < _FEWEST_IN_A_COLUMN:
        return None
    is_common = fits >= _LEAST_SHARE_FITTING * (fits + right + wrong)
    if is_common and fits >= _FITTING_FOR_EACH_RIGHT * right:
        return range(len(outcomes))
    run = _run_against(outcomes, _POPULAR_SLIP)
    if run is None:
        return None
    # The rest of the class shows how popular the slip is, if it is one.
    rest = [*outcomes[: run.start], *outcomes[run.stop :]]
    fits, right = rest.count(Outcome.FITS), rest.count(Outcome.RIGHT)
    run = _run_against(outcomes, max(_POPULAR_SLIP, (fits + 1) / (fits + right + 2)))
    return run and widened(run, [each is Outcome.RIGHT for each in outcomes])


def _run_against(outcomes: Sequence[Outcome], slip_rate: float) -> range | None:
    weights = {
        Outcome.FITS: math.log(_FITTING_UNDER_PATTERN / slip_rate),
        Outcome.RIGHT: math.log((1 - _FITTING_UNDER_PATTERN) / (1 - slip_rate)),
    }
    if slip_rate >= _FITTING_UNDER_PATTERN:
        return None
    return best_run([weights.get(each, 0.0) for each in outcomes], len(outcomes))
