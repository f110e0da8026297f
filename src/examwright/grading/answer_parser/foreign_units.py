"""Units as they are written in other languages, each with its international symbol."""

import re

# A plural in -s, -n or -en needs no entry.
_NAMES = {
    "mm": "millimètre milímetro millimetro millimetri мм 毫米",
    "cm": "centimètre centímetro centimetro centimetri zentimeter см 厘米",
    "m": "mètre metro metri м 米",
    "km": "kilomètre kilómetro quilômetro км 千米 公里",
    "μm": "мкм 微米",
    "g": "gramm gramo grama grammi г 克",
    "kg": "kilogramm kilogramo quilograma кг 千克 公斤",
    "s": "sekunde seconde segundo secondi sek seg с сек 秒",
    "min": "minuto minuti minuten мин 分钟",
    "h": "stunde std heure hora ч 小时",
    "day": "tage jour día dia giorni 天",
    "month": "monate mois meses mesi",
    "year": "jahre année año ano anni 年",
    "L": "litro litri л 升",
    "°": "degré grado grau gradi graden derece град градусов градуса 度",
    "km/h": "km/u km/t km/sa km/godz",
    "rpm": "giri/min obr/min omw/min об/мин 转/分",
    "rad": "рад radiane radiano radianti 弧度",
    "N": "Н 牛",
    "kN": "кН 千牛",
    "N·m": "Нм",
    "kN·m": "кНм",
    "Pa": "Па 帕",
    "kPa": "кПа 千帕",
    "MPa": "МПа 兆帕",
    "GPa": "ГПа",
    "J": "julio Дж 焦",
    "kJ": "кДж",
    "W": "vatio Вт 瓦",
    "kW": "кВт 千瓦",
    "V": "voltio В 伏",
    "kV": "кВ",
    "A": "ampère amperio А 安",
    "mA": "мА",
    "Ω": "ohmio Ом 欧",
    "kΩ": "кОм",
    "Hz": "Гц 赫兹",
    "K": "К",
    "°C": "°С 摄氏度",
    "mol": "моль",
    "%": "prozent pourcent",
}
_SYMBOLS = {word: symbol for symbol, words in _NAMES.items() for word in words.split()}
_SYMBOLS["Grad"] = "°"  # as German spells it; in lower case it may be a hundredth of a right angle
_WORD = re.compile(r"°С|[^\W\d_]+")
_SHORTEST_NAME = 3  # a shorter word is a symbol, whose case matters


def in_symbols(text: str) -> str:
    """`text` with each foreign name of a unit replaced by its symbol."""
    return _SYMBOLS.get(text) or _WORD.sub(lambda found: _symbol(found[0]), text)


def _symbol(word: str) -> str:
    lower = word.lower()
    forms = [word]
    if len(word) >= _SHORTEST_NAME and word[0] < "Ѐ":
        forms += [lower, lower.removesuffix("s"), lower.removesuffix("n")]
    return next((_SYMBOLS[form] for form in forms if form in _SYMBOLS), word)
