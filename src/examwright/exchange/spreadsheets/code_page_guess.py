"""Guessing a code page from as little as one name.

General detectors need sentences. A class list is names in one language, so each reading of its
bytes is costed as the spelling of names: a cost is roughly minus the logarithm of a probability.
"""

import math
import re
import unicodedata
from collections import Counter
from functools import cache

from examwright.exchange.spreadsheets.code_pages import CODE_PAGES

# Each language's letters beyond ASCII, the commonest first.
_WESTERN = (
    "éèçëêïîôâàœû",
    "üöäßé",
    "íáéóñúü",
    "ãéáíçóêúôâõà",
    "øæåé",
    "öäåé",
    "òàèéùì",
    "óðáíúæöþéý",
    "õäüöšž",
)
_CENTRAL = ("áíšřčýěžéůňúťďó", "áčšíľýžňéúťďóäôĺ", "łńóśżąęźć", "áéóőöíúüű", "ćčšžđ", "ăşţâî")
_CYRILLIC = ("аоивенрлсктмдяйгчуьбхпшзюыёфжцэщъ", "аоинверлксітмдуйячгбьшзпхюцжєїфщґ")
_LANGUAGES = {
    **dict.fromkeys(("cp1252", "mac_roman", "cp850"), _WESTERN),
    **dict.fromkeys(("cp1250", "iso8859_2", "cp852"), _CENTRAL),
    **dict.fromkeys(("cp1251", "cp866", "koi8_r"), _CYRILLIC),
    "cp1254": ("ıüşçöğâî",),
    "cp1257": ("ėščūžąęįų", "āņšīēļūčžķģ"),
    "cp1258": ("\u0323êâ\u0303ô\u0300\u0301ưđàơ\u0309ăùúíá",),
    "cp1253": ("αοιρντςλυκηπμάίδεσγόύήωέθχβζφώξψϊΐ",),
    "cp1255": ("יולראהנמבדשתןעסחפקגכזםטצךףץ",),
    "cp1256": ("الينمردبهوحسعةفتكجزشقصأخطیکغضىإثذءئآظپگچ",),
    "cp874": ("านรัิวกสมงยท์ลอดชพุีตบคปเธหจศณ่้แะโญภขูษฐไ็ำฒถฤึผฉืซใฟฎฏฑฆฮฬฝ๊๋ฌ",),
}
# A file from a Windows program is likelier than one from DOS, and a Western one likeliest.
_PAGE_COSTS = {"cp1252": 0.0, "cp1250": 1.0, "cp1251": 1.0, "cp1254": 1.5, "gb18030": 1.5}
_OTHER_WINDOWS_PAGE, _OLDER_PAGE = 2.5, 3.5
_OLDER_PAGES = ("mac_roman", "cp850", "iso8859_2", "cp852", "cp866", "koi8_r", "cp1258")
# The first bytes of the everyday characters, and the commonest first characters of surnames.
_IDEOGRAPHIC = {
    "gb18030": (range(0xB0, 0xD8), "王李张刘陈杨黄赵吴周徐孙马朱胡郭何林高罗郑梁谢宋唐"),
    "cp950": (range(0xA4, 0xC7), "陳林黃張李王吳劉蔡楊許鄭謝郭洪曾邱廖賴周徐蘇葉莊呂"),
    "cp949": (range(0xB0, 0xC9), "김이박최정강조윤장임한오서신권황안송전홍류유고문양"),
    "cp932": (range(0x82, 0x99), "佐鈴高田伊渡山中小加吉松井木林斎清森池橋阿石前藤後"),
}
_SURNAME, _EVERYDAY, _RARE = 3.0, 6.5, 11.0
_FOREIGN_LETTER, _SIGN, _IMPOSSIBLE = 5.5, 3.0, 14.0
_ODD_SPELLING, _UNLIKELY_SPELLING = 7.0, 2.5
_SIGNS = "\xa0°º±²³µ·×÷¼½¾–—‘’“”…€£≈Ø´"
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_VOWEL = "[aeiouyàáâãäåæèéêëìíîïòóôõöøùúûüýąăęěėıőůűāēīūįųơư]"
# Spellings that the Latin alphabets never or seldom have, but that a wrong page often makes.
_NEVER = re.compile(
    r"\b[ßğňńąęěůďťņ]|ý(?<=\wý)[^aeiouy\W]*ý|\wþ|\bð|ß.*ß|[ðþ]ð|[ñŕ]\b|[ìùò]\w|œ[^iu]"
)
_SELDOM = re.compile(
    rf"(?<!{_VOWEL})[ñčřćňğş](?!{_VOWEL})|[øèæêå]{_VOWEL}(?<!øy)|[aeo][øèæêìùò]|i[øæ]|\b[èæê]"
    rf"|ã(?![oe]|\b)|õ(?!e)|ñ(?!{_VOWEL})|ń{_VOWEL}|\wý\w|[^i]ć\w|ç[ei]|{_VOWEL}[ěůı]"
)
_MOST_WORDS = 300
_SURE_MARGIN = 3.0


def likely_pages(sample: bytes) -> list[str]:
    """The likeliest code page, and after it any that spell the sample otherwise and as well."""
    texts = {page: sample.decode(page, "replace") for page in CODE_PAGES}
    costs = {page: _cost(page, text) for page, text in texts.items()}
    ranked = sorted(costs, key=costs.__getitem__)
    by_text: dict[str, str] = {}
    for page in ranked:
        if costs[page] <= costs[ranked[0]] + _SURE_MARGIN:
            by_text.setdefault(texts[page], page)
    return list(by_text.values())


def _cost(page: str, text: str) -> float:
    # A word counts once, or a unit that the whole class types would drown the names.
    words = [*dict.fromkeys(x for x in _WORD.findall(text) if not x.isascii())][:_MOST_WORDS]
    cost = _PAGE_COSTS.get(page, _OLDER_PAGE if page in _OLDER_PAGES else _OTHER_WINDOWS_PAGE)
    if page in _IDEOGRAPHIC:
        return cost + sum(_ideographic_cost(page, word) for word in words)
    counts = Counter(x for word in words for x in word.replace("İ", "ı") if not x.isascii())
    letters = min(
        sum(count * _letter_cost(each, language) for each, count in counts.items())
        for language in _LANGUAGES[page]
    )
    return cost + letters + sum(map(_spelling_cost, words))


@cache
def _letter_cost(character: str, language: str) -> float:
    if (rank := language.find(character.lower())) >= 0:
        return math.log(rank + 2) + (0.5 if _is_latin(language[1]) else 0.8)
    if character in _SIGNS:
        return _SIGN
    return _FOREIGN_LETTER + 2 * (not _is_latin(character)) if character.isalpha() else _IMPOSSIBLE


def _is_latin(character: str) -> bool:
    return unicodedata.name(character, "").startswith("LATIN")


def _spelling_cost(word: str) -> float:
    """The cost of the spellings in a word that no name has, in any language."""
    letters = "".join(each for each in word if each.isalpha() and each not in "µºªß")
    is_latin = set(map(_is_latin, letters))
    odd = (len(is_latin) > 1) + (not letters.isupper() and letters[1:] != letters[1:].lower())
    odd += len(
        re.findall(
            "[A-Za-z][°º±²³µ×÷¼½¾…€£´“”–—‘][a-z]|[°º±³¼½¾£…×÷][a-z]{3}|[a-z]{2}’[aeno]", word
        )
    )
    odd += bool(re.search("[a-z]{3}[°º±³¼½¾£—]|ς.|σ$|[ךםןףץ].|[ככמנצ]$|ة.|^[ьыъЬЫЪ]", word))
    unlikely = int(letters[:1].islower() and len(letters) > 2) + (len(letters) == len(word) == 1)
    if is_latin == {True}:
        lower = word.replace("İ", "i").lower()
        odd += len(re.findall(r"[^\x00-\x7f\u0300-\u0323]{4}", lower)) + len(_NEVER.findall(lower))
        odd += len(letters) > 2 and letters.isalpha() and not re.search(f"{_VOWEL}|[rl]", lower)
        unlikely += len(_SELDOM.findall(lower)) + bool(re.fullmatch(r"[^\x00-\x7f]{2,}", lower))
    return _ODD_SPELLING * odd + _UNLIKELY_SPELLING * unlikely


def _ideographic_cost(page: str, word: str) -> float:
    first_bytes, surnames = _IDEOGRAPHIC[page]
    cost = _ODD_SPELLING * any(map(str.isascii, word))
    for at, character in enumerate(word):
        stored = character.encode(page, "replace")
        # The second byte is high too in the original Chinese and Korean sets.
        is_original = page in ("cp932", "cp950") or stored[-1] > 0xA0
        if at == 0 and character in surnames:
            cost += _SURNAME
        elif len(stored) == 2 and stored[0] in first_bytes and is_original:
            cost += _EVERYDAY - (page == "cp949")  # there are fewer syllables than characters
        elif not character.isascii():
            cost += _RARE if character.isalpha() or character.isspace() else _IMPOSSIBLE
    return cost
