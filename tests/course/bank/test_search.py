import json

import pytest

from examwright.course.bank.search import search
from examwright.exams.forms.summaries import summarise
from tests.course.sample_course import numeric, put

TEXTS = {
    "soderberg": "Use the Söderberg line, then Mohr’s circle.",
    "plain": "The Soderberg criterion gives a circle for Mohr, at 2.5 mm.",
    "reynolds": "Ørsted's and Łukasz's cross-section of a café.",
    "hindi": "बल और प्रतिबल, إجهاد",
}
BANK = [summarise(f"own/{name}", numeric(text=text)) for name, text in TEXTS.items()]


@pytest.mark.parametrize(
    ("typed", "found"),
    [
        ("SÖDERBERG", "soderberg plain"),
        ("so\u0308derberg line", "soderberg"),
        ("circle,mohr;", "soderberg plain"),
        ("Mohr's", "soderberg plain"),
        ("mohrs", "soderberg"),
        ('"mohr\'s circle"', "soderberg"),
        ("“circle for Mohr”, criterion", "plain"),
        ("'criterion'", "plain"),
        ('"criterion', "plain"),
        ('orsted lukasz cafe "cross section"', "reynolds"),
        ("cross–section", "reynolds"),
        ("own/plain", "plain"),
        ("2.5", "plain"),
        ("line & circle", "soderberg"),
        ("बल إِجْهَاد", "hindi"),
        ("2+5", ""),
        ("प्रतिबल", "hindi"),
        ('" , "', "soderberg plain reynolds hindi"),
    ],
)
def test_a_search_ignores_case_accents_and_punctuation(typed, found):
    assert [each.id[4:] for each in search(BANK, words=[typed])] == found.split()


def test_the_terminal_searches_alike(no_bundled_bank, folder, run):
    put(folder, **{name: numeric(text=text) for name, text in TEXTS.items()})
    listed = json.loads(run("bank", "list", "Café,", "“Orsted”", "--json").stdout)
    assert [each["id"] for each in listed] == ["own/reynolds"]
