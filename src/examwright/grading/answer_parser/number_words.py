"""Words that are numbers, that multiply one, or that name the things that one counts."""

import re
from functools import lru_cache

_SMALL = "zero one two three four five six seven eight nine ten eleven twelve"
SMALL_NUMBERS = {word: str(value) for value, word in enumerate(_SMALL.split())}

# "Billion" and "mil" have other sizes in other languages, so only English has the first here.
_MULTIPLIERS = {
    word: factor
    for factor, words in (
        (1e3, "thousand thousands tausend"),
        (1e4, "万 萬"),
        (1e5, "lakh lakhs lac lacs लाख"),
        (1e6, "million millions millionen mio millón millones milhão milhões milione milioni млн"),
        (1e7, "crore crores"),
        (1e8, "亿 億"),
        (1e9, "billion billions bn milliard milliards milliarde milliarden mrd млрд"),
        (1e12, "trillion"),
    )
    for word in words.split()
}
_ANY_MULTIPLIER = "|".join(sorted(_MULTIPLIERS, key=len, reverse=True))
_MULTIPLIER = re.compile(rf"({_ANY_MULTIPLIER})(?![^\W\d_])\.? ?(?:of |de )?", re.IGNORECASE)
# Whatever in a label says that the number after it is not the whole value.
SCALING = re.compile(
    rf"(?<![^\W\d_])(?:{_ANY_MULTIPLIER}|(?:hundred|dozen|ten|tenth|hundredth|thousandth)s|hundred"
    r"|dozen|half of|twice|thrice|minus|negative|neg|moins|menos|meno|negativ[oa]?|минус|-ve)"
    r"(?![^\W\d_])|(?<![\w.])10 ?(?:\^|\*\*)|x ?10\b|[x×*/] ?100+\b|\b1?[',]?000s?\b|\( ?- ?\)"
    r"|(?-i:\(k\))|\b[km][$€£]|[$€£][km]\b",
    re.IGNORECASE,
)
_COUNTED = frozenset(
    """
    arm atom ball bar beam bearing belt blade block bolt bond book bottle box bulb bus cable capsule
    car card case cell child children chromosome coil coin collar colony colonies column combination
    comparison component customer cylinder disc disk dose drop edge electron element employee error
    face fin fringe gear generation groove hole individual ion isomer item iteration key lamp layer
    leaf leave line link machine member molecule neutron node nuclei observation order outcome pair
    panel part particle pass patient people permutation person phase photon piece pin pipe plant
    plate point pole proton pump rivet rod roller root rope row sample screw segment share slot
    solution spline spoke spring stage start state step strand student stud subject surface tablet
    teeth term thread time tooth tree trial trip truck tube unit vehicle vertices way weld wheel
    wire worker dent diente dente zähne schraube boulon tornillo perno parafuso
    """.split()
)
_NO_UNIT = re.compile(
    r"nos?|pcs|x|×|: ?1|to 1|dimensionless|unitless|\(?no units?\)?|\(-\)|\[-\]|[$€£₹]|df"
    r"|degrees of freedom|USD|EUR|GBP|INR|Rs|dollars?|euros?|rupees?",
    re.IGNORECASE,
)
_KIND_OF_THING = re.compile(r"(?:active|total|full) ", re.IGNORECASE)


def take_multiplier(rest: str) -> tuple[float, str] | None:
    """The multiplier that `rest` starts with, such as "million", and what follows it."""
    found = _MULTIPLIER.match(rest)
    factor = _MULTIPLIERS.get(found[1].lower()) if found else None
    return (factor, rest[found.end() :]) if found and factor else None


def is_counted(rest: str, asked: str) -> bool:
    """Whether `rest` only says what a plain number counts, or that it has no unit."""
    if _NO_UNIT.fullmatch(rest):
        return True
    noun = _KIND_OF_THING.sub("", rest, count=1).lower()
    if not _COUNTED.isdisjoint((noun, noun.removesuffix("s"), noun.removesuffix("es"))):
        return True
    is_plural = re.fullmatch(r"[^\W\d_]{3,}s", noun) and not SCALING.search(noun)
    return bool(is_plural) and noun in words_in(asked)


@lru_cache(maxsize=1024)
def words_in(text: str) -> frozenset[str]:
    """The words of a text, in lower case."""
    return frozenset(re.findall(r"[^\W\d_]+", text.lower()))
