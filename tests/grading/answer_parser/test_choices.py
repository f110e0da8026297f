import pytest
from hypothesis import given
from hypothesis import strategies as st

from examwright.formulas.units import parse_unit
from examwright.grading.answer_parser import Refusal, read_choice, read_matching

OPTIONS = ["Shear, then bending", "The **yield** strength", "$S_e$ only", "None of these."]
LEFT, RIGHT = ["Key", "Rivet", "Weld", "Spring"], ["Tearing", "Crushing", "Surge", "Throat", "Pit"]


def outcome(taken):
    return taken.kind if isinstance(taken, Refusal) else taken.shown


@pytest.mark.parametrize(
    ("meant", "texts"),
    [
        ("B", "b | B | (B) | b) | B. | [b] |  b  | Ｂ | option b | Ans: B | The answer is (b)."),
        ("B", "the yield strength | The yield  strength. | B. The yield strength"),
        ("A", "Shear, then bending | (a) shear, then bending"),
        ("C", "S_e only | c Ans. | C (answer)"),
        ("A, C", "a;c | a, c | c a | a and c | A & C | AC | CA | ac | (a), (c) | both a and c"),
        ("A, D", "Shear, then bending;None of these. | None of these, Shear, then bending"),
        ("A, D", "A. Shear, then bending; D. None of these"),
        ("blank", " | -"),
        ("ambiguous", "a or c | a/c | A. The yield strength"),
        ("unreadable", "e | bad | add | 2 | not b | yield | a, e | ? | a-c"),
    ],
)
def test_choices_are_read_as_typed(meant, texts):
    found = {text: outcome(read_choice(text, OPTIONS, several=True)) for text in texts.split(" | ")}
    assert {text: got for text, got in found.items() if got != meant} == {}


def test_two_letters_for_one_answer_go_to_a_person():
    assert outcome(read_choice("a, c", OPTIONS)) == "ambiguous"


def test_a_letter_that_is_another_options_text_is_not_guessed():
    assert outcome(read_choice("C", ["C", "Java", "Go"])) == "ambiguous"
    assert outcome(read_choice("Both A and B", ["x", "y", "Both A and B"])) == "C"


def test_options_that_differ_only_in_case_or_sign_stay_apart():
    options = ["5 mW", "5 MW", "−5 mW"]
    assert [outcome(read_choice(each, options)) for each in ("5 MW", "-5 mW", "5 mw")] == [
        "B",
        "C",
        "ambiguous",
    ]


def test_true_and_false_may_be_shortened():
    texts = ("T", "f", "TRUE", "b")
    assert [outcome(read_choice(each, ["True", "False"])) for each in texts] == ["A", "B", "A", "B"]


@pytest.mark.parametrize(
    ("text", "meant"),
    [("68.7", "B"), ("68,70 mm", "B"), ("0.0687 m", "B"), ("b) 68.7", "B"), ("69", "unreadable")],
)
def test_a_computed_option_is_read_by_its_number(text, meant):
    options, values = ["54.5 mm", "68.7 mm", "86.6 mm"], [54.5, 68.7, 86.6]
    assert outcome(read_choice(text, options, values=values, unit=parse_unit("mm"))) == meant


@pytest.mark.parametrize(
    ("meant", "texts"),
    [
        ("1-B, 2-A, 3-D, 4-C", "1-B, 2-A, 3-D, 4-C | BADC | badc | B, A, D, C | b a d c | B-A-D-C"),
        ("1-B, 2-A, 3-D, 4-C", "1b2a3d4c | 4:C; 3:D; 2:A; 1:B | 1→B\n2→A\n3→D\n4→C | B1 A2 D3 C4"),
        ("1-B, 2-A, 3-D, 4-C", "(1) b (2) a (3) d and (4) c. | Ans: BADC"),
        ("1-B, 3-D", "1-B, 3-D | B,,D,- | B?D? | B, -, D, _ | Key -> Crushing; Weld -> Throat"),
        ("1-B, 3-D", "1-B, 2-?, 3-D"),
        ("blank", " | -"),
        ("ambiguous", "BAD | 1-B, 1-C"),
        ("unreadable", "1-F | 5-A | BADCE | 2143 | no idea | 1-B, 2"),
    ],
)
def test_matchings_are_read_as_typed(meant, texts):
    found = {text: outcome(read_matching(text, LEFT, RIGHT)) for text in texts.split(" | ")}
    assert {text: got for text, got in found.items() if got != meant} == {}


@given(st.text(max_size=20) | st.text("abcdeABİß1234-,;() >?", max_size=16))
def test_any_text_gives_positions_in_range_or_a_reason(text):
    choice, matching = read_choice(text, OPTIONS, several=True), read_matching(text, LEFT, RIGHT)
    assert isinstance(choice, Refusal) or set(choice.positions) <= {0, 1, 2, 3}
    assert isinstance(matching, Refusal) or set(matching.positions) <= {None, 0, 1, 2, 3, 4}
