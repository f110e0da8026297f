"""The unit symbols and names that students use. Only the spellings here ever reach Pint."""

from collections import defaultdict
from functools import cache
from typing import NamedTuple


class Term(NamedTuple):
    """One meaning of a word: `factor` times the unit that Pint spells `spelling`."""

    spelling: str
    symbol: str  # as it is shown back
    factor: float = 1.0
    usual: bool = True


PREFIXES = {
    "f": ("femto", 1e-15),
    "p": ("pico", 1e-12),
    "n": ("nano", 1e-9),
    "μ": ("micro", 1e-6),
    "m": ("milli", 1e-3),
    "c": ("centi", 1e-2),
    "d": ("deci", 1e-1),
    "da": ("deca", 1e1),
    "h": ("hecto", 1e2),
    "k": ("kilo", 1e3),
    "M": ("mega", 1e6),
    "G": ("giga", 1e9),
    "T": ("tera", 1e12),
}
_ANY_UNIT_TAKES = "p n μ m k M G"

# Pint's spelling: symbols, names, and the prefixes that it usually takes.
_PREFIXED = {
    "meter": ("m", "metre meter mtr", "f p n μ m c d k"),
    "gram": ("g gm", "gram gramme", "n μ m k"),
    "second": ("s sec", "second", "f p n μ m"),
    "ampere": ("A amp", "ampere amp", "p n μ m k"),
    "mole": ("mol", "mole mol", "p n μ m k"),
    "molar": ("M", "molar", "n μ m"),
    "newton": ("N", "newton", "p n μ m da k M"),
    "pascal": ("Pa", "pascal", "h k M G"),
    "bar": ("bar", "bar", "m k"),
    "joule": ("J", "joule", "p n μ m k M G T"),
    "calorie": ("cal", "calorie", "k"),
    "electron_volt": ("eV", "electronvolt", "m k M G T"),
    "watt": ("W", "watt", "p n μ m k M G T"),
    "watt_hour": ("Wh Whr", "watthour", "m k M G T"),
    "volt_ampere": ("VA", "voltampere", "k M"),
    "var": ("var VAr VAR", "", "k M"),
    "volt_ampere * hour": ("VAh", "", "k M"),
    "var * hour": ("varh VArh", "", "k M"),
    "volt": ("V", "volt", "n μ m k M"),
    "ohm": ("Ω ohm", "ohm", "μ m k M G"),
    "siemens": ("S mho", "siemens mho", "μ m"),
    "farad": ("F", "farad", "f p n μ m"),
    "henry": ("H", "henry henries", "n μ m"),
    "coulomb": ("C", "coulomb", "p n μ m"),
    "ampere_hour": ("Ah", "", "m"),
    "weber": ("Wb", "weber", "μ m"),
    "tesla": ("T", "tesla", "n μ m"),
    "hertz": ("Hz", "hertz", "k M G T"),
    "liter": ("L l", "litre liter ltr lit", "μ m c d h k"),
    "radian": ("rad", "radian rad", "μ m"),
    "turn": ("rev", "revolution rev turn rotation", "M"),
    "poise": ("P", "poise", "c"),
    "stokes": ("St", "stokes stoke", "c"),
    "becquerel": ("Bq", "becquerel", "k M G"),
    "curie": ("Ci", "curie", "μ m"),
    "gray": ("Gy", "gray", "μ m c"),
    "sievert": ("Sv", "sievert", "μ m"),
    "rem": ("rem", "rem", "m"),
    "dalton": ("Da", "dalton", "k"),
    "lumen": ("lm", "lumen", "k"),
    "lux": ("lx", "lux", "k"),
    "candela": ("cd", "candela", "m"),
    "bit": ("b bit", "bit", "k M G T"),
    "byte": ("B", "byte", "k M G T"),
    "bit / second": ("bps", "", "k M G"),
    "byte / second": ("Bps", "", "k M G"),
}
# Pint's spelling: symbols, names. A word under two spellings is settled by the box, or refused.
_UNPREFIXED = {
    "micrometer": ("μ", "micron"),
    "angstrom": ("Å", "angstrom"),
    "inch": ('in "', "inch inches"),
    "foot": ("ft '", "foot feet"),
    "yard": ("yd", "yard"),
    "mile": ("mi", "mile"),
    "thou": ("thou mil", ""),
    "nautical_mile": ("nmi", ""),
    "light_year": ("ly", "lightyear"),
    "astronomical_unit": ("AU", ""),
    "parsec": ("pc", "parsec"),
    "hectare": ("ha", "hectare"),
    "acre": ("", "acre"),
    "cm**3": ("cc", ""),
    "gallon": ("gal", "gallon"),
    "imperial_gallon": ("gal", "gallon"),
    "m**3 / s": ("", "cumec"),
    "ft**3 / s": ("cfs", "cusec"),
    "ft**3 / min": ("cfm", ""),
    "gallon / min": ("gpm", ""),
    "liter / min": ("lpm", ""),
    "liter / s": ("lps", ""),
    "minute": ("min", "minute min"),
    "hour": ("h hr", "hour hr"),
    "day": ("d", "day"),
    "week": ("wk", "week"),
    "month": ("", "month"),
    "year": ("yr y", "year yr"),
    "kilogram": ("", "kilo"),
    "tonne": ("t", "tonne ton"),
    "short_ton": ("", "ton"),
    "pound": ("lb lbm", "pound lb"),
    "ounce": ("oz", "ounce"),
    "slug": ("", "slug"),
    "unified_atomic_mass_unit": ("u amu", ""),
    "force_kilogram": ("kgf kp", "kilogramforce"),
    "force_gram": ("gf", ""),
    "force_metric_ton": ("tf", "tonneforce"),
    "force_pound": ("lbf lb", "poundforce pound lb"),
    "kip": ("kip", "kip"),
    "dyne": ("dyn", "dyne"),
    "psi": ("psi", ""),
    "ksi": ("ksi kpsi", ""),
    "Mpsi": ("Mpsi Msi", ""),
    "lbf / ft**2": ("psf", ""),
    "atmosphere": ("atm", "atmosphere"),
    "torr": ("Torr", "torr"),
    "mmHg": ("mmHg", ""),
    "cmHg": ("cmHg", ""),
    "inHg": ("inHg", ""),
    "millipascal * second": ("mPas", ""),
    "erg": ("erg", "erg"),
    "kilocalorie": ("Cal", ""),
    "centigray": ("rad", ""),
    "Btu": ("Btu", "btu"),
    "horsepower": ("hp bhp", "horsepower"),
    "metric_horsepower": ("PS", ""),
    "km / hour": ("kph kmph", ""),
    "mile / hour": ("mph", ""),
    "m / s": ("mps", ""),
    "ft / s": ("fps", ""),
    "ft / min": ("fpm", ""),
    "knot": ("kt", "knot"),
    "rpm": ("rpm", "rpm"),
    "rps": ("rps", ""),
    "Hz": ("cps", ""),
    "degree": ("° deg", "degree deg"),
    "arcminute": ("' arcmin", "arcminute"),
    "arcsecond": ('" arcsec', "arcsecond"),
    "steradian": ("sr", "steradian"),
    "kelvin": ("K °K", "kelvin"),
    "degC": ("°C C", "celsius celcius centigrade"),
    "degF": ("°F F", "fahrenheit farenheit"),
    "degR": ("°R R", "rankine"),
    "percent": ("% pct", "percent percentage"),
    "permille": ("‰", "permille"),
    "ppm": ("ppm με", "microstrain"),
    "dB": ("dB", "decibel"),
    "kilobit": ("Kb Kbit", ""),
    "kilobyte": ("KB", ""),
    "kilobit / second": ("Kbps", ""),
    "kilobyte / second": ("KBps", ""),
    "kibibyte": ("KiB", ""),
    "mebibyte": ("MiB", ""),
    "gibibyte": ("GiB", ""),
    "USD": ("USD $", "dollar"),
    "EUR": ("EUR €", "euro"),
    "GBP": ("GBP £", "pound"),
    "INR": ("INR ₹ Rs", "rupee"),
    "": ("", "cycle strain"),
}
_OTHERS = {
    "gauss": Term("tesla", "gauss", 1e-4),  # Pint's own is no multiple of the tesla
    "kilohm": Term("ohm", "kΩ", 1e3),
    "megohm": Term("ohm", "MΩ", 1e6),
}
# "Mm" is a phone's capital letter, never a megametre.
_NEVER = {"Mm", "Gm", "pM", "kM", "MM", "GM", "Grad"}
_NEVER |= {prefix + data for prefix in "pnμum" for data in ("b", "B", "bit", "bps", "Bps")}

Words = dict[str, list[Term]]


@cache
def symbols() -> Words:
    """Symbols, in their right case."""
    found: Words = defaultdict(list)
    for spelling, (written, _, usual) in _PREFIXED.items():
        shown = written.split()[0]
        for symbol in written.split():
            found[symbol].append(Term(spelling, shown))
            for prefix in dict.fromkeys(f"{usual} {_ANY_UNIT_TAKES}".split()):
                term = Term(spelling, prefix + shown, PREFIXES[prefix][1], prefix in usual.split())
                for spelled in (prefix, "u") if prefix == "μ" else (prefix,):
                    if spelled + symbol not in _NEVER:
                        found[spelled + symbol].append(term)
    for spelling, (written, _) in _UNPREFIXED.items():
        for symbol in written.split():
            found[symbol].append(Term(spelling, _shown(spelling)))
    return dict(found)


@cache
def folded_symbols() -> Words:
    """Symbols in lower case."""
    found: Words = defaultdict(list)
    for symbol, terms in symbols().items():
        found[symbol.lower()].extend(terms)
    return dict(found)


@cache
def names() -> Words:
    """Names in lower case, singular and plural. A name's case means nothing."""
    found: Words = defaultdict(list)
    for spelling, (written, spelled, _) in _PREFIXED.items():
        shown = written.split()[0]
        for name in spelled.split():
            found[name].append(Term(spelling, shown))
            for prefix, (long, factor) in PREFIXES.items():
                found[long + name].append(Term(spelling, prefix + shown, factor))
            for prefix in "kμ":  # m could be milli or mega
                found[prefix + name].append(Term(spelling, prefix + shown, PREFIXES[prefix][1]))
    for spelling, (_, spelled) in _UNPREFIXED.items():
        for name in spelled.split():
            found[name].append(Term(spelling, _shown(spelling)))
    found.update({name: [term] for name, term in _OTHERS.items()})
    return {f"{name}s": terms for name, terms in found.items()} | found


def _shown(spelling: str) -> str:
    written, spelled = _UNPREFIXED[spelling]
    special = {"micrometer": "μm", "kilogram": "kg", "millipascal * second": "mPa·s"}
    return special.get(spelling) or f"{written} {spelled}".split()[0]
