"""Units that share a dimension but measure different things, such as the watt and the var."""

import re

from examwright.formulas.units import Unit

_PREFIX = r"(?<![^\W\d_])[pnµμmckMGT]?"
_END = r"(?![^\W\d_])"
# Within each row, a unit of one kind is no answer to a box of another. A unit that is in no kind,
# such as 1/s or J/kg, is an answer to any.
_ROWS = (
    {
        "a real power": rf"{_PREFIX}(?:Wh?|J|N·m/s|hp|PS){_END}",
        "an apparent power": rf"{_PREFIX}(?:VAh?|V·A$){_END}",
        "a reactive power": rf"{_PREFIX}varh?{_END}",
    },
    {
        "an activity": rf"{_PREFIX}(?:Bq|Ci){_END}",
        "a frequency": rf"{_PREFIX}(?:Hz|cps|rpm|rps|rev|rad){_END}",
    },
    {
        "an absorbed dose": rf"{_PREFIX}(?:Gy|rad){_END}",
        "an equivalent dose": rf"{_PREFIX}(?:Sv|rem){_END}",
    },
    {
        "a luminous flux": rf"{_PREFIX}(?:lm|lx){_END}",
        "a luminous intensity": rf"{_PREFIX}cd{_END}",
    },
    {
        "a frequency in cycles": rf"{_PREFIX}(?:Hz|cps){_END}",
        "an angular frequency": rf"{_PREFIX}rad{_END}|°",
    },
)
# Work may be given in N·m, so this one doubt runs one way only.
_ENERGY = re.compile(rf"{_PREFIX}(?:J|Wh|eV|cal|Cal|Btu|erg)")
_FORCE_TIMES_LENGTH = re.compile(rf"(?=.*·)(?:(?:{_PREFIX}(?:N|m)|lbf|kgf|kip|ft|in)·?){{2}}")


def other_kind(typed: str, box: Unit) -> str:
    """Why a unit that has the box's dimension may still be wrong; empty if it is not."""
    if _ENERGY.fullmatch(typed) and _FORCE_TIMES_LENGTH.fullmatch(box.pretty):
        return f"{typed} is for an energy, and the box is in {box}, as for a moment."
    for row in _ROWS:
        own, wanted = (
            next((kind for kind, pattern in row.items() if re.search(pattern, text)), "")
            for text in (typed, box.pretty)
        )
        if own and wanted and own != wanted:
            return f"{typed} is for {own}, and the box is in {box}, for {wanted}."
    return ""
