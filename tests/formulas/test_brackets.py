import pytest

from examwright.formulas.units import PLAIN, parse_unit
from examwright.questions.text.wording import Vocabulary, Wording

VALUES = {"b": -6.0, "n": 4.0, "q": 3e-12, "r": 5.0, "name": "x"}
WORDS = Vocabulary(dict.fromkeys(VALUES, PLAIN) | {"r": parse_unit("mm")})


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("${{ b }}^2 + {{ n }}^2$, {{ b }}", "$(−6)^2 + 4^2$, −6"),
        ("${{ q }}^{2}$", "$(3 × 10⁻¹²)^{2}$"),
        (r"$\pi {{ r }}^2 {{ r.number }}^2$", r"$\pi (5 mm)^2 5^2$"),
        ("{{ b }}² and {{ b }}$^3$", "(−6)² and (−6)$^3$"),
        ("${ {{ b }} }^2$", "${ (−6) }^2$"),
        ("${{ b - 1 }}^2 {{ -b }}^2$", "$(-7)^2 6^2$"),
        (r"$x - {{ b }} \times {{ b }} + {{ q }}$", r"$x - (−6) \times (−6) + 3 × 10⁻¹²$"),
        ("$1/{{ q }} + 1/{{ r }}$", "$1/(3 × 10⁻¹²) + 1/5 mm$"),
        (r"${{ b }}^\circ \int_{{ b }}^{{ n }} x^{{ b }}$", r"$−6^\circ \int_−6^4 x^−6$"),
        (r"$\sqrt{ {{ q }} }^2 {{ name }}^2$", r"$\sqrt{ 3 × 10⁻¹² }^2 x^2$"),
        ("$4{{ b }}{{ b }} + x^2{{ b }}x + 1{{ n }}$", "$4(−6)(−6) + x^2−6x + 14$"),
        (r"$\mathbf{ {{ b }} }^2 + {{ b }}\,^2$", r"$\mathbf{ (−6) }^2 + (−6)\,^2$"),
        ("{{ b }}**2 and **{{ b }}**", "(−6)**2 and **−6**"),
        ("{{ '$' ~ b ~ '^2$' }} {{ r ~ '²' }}", "$(−6)^2$ (5 mm)²"),
        ("$x - {{ b ~ '^2' }}$", "$x - (−6)^2$"),
        ('{{ b }}<tspan dy="-5">2</tspan>', '(−6)<tspan dy="-5">2</tspan>'),
        ("- {{ b }}\n- $x {{ b }}$", "- −6\n- $x −6$"),
    ],
)
def test_a_value_has_brackets_only_where_it_would_be_misread(text, printed):
    filled = Wording(text, WORDS).fill(VALUES).filled()
    assert filled.replace("\xa0", " ") == printed


def test_students_with_and_without_brackets_share_a_layout():
    wording = Wording("${{ b }}^2$", WORDS)
    negative, positive = (wording.fill({"b": b}) for b in (-6.0, 6.0))
    assert negative.skeleton == positive.skeleton
    assert (negative.filled(), positive.filled()) == ("$(−6)^2$", "$6^2$")
