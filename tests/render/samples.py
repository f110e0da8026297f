"""Small templates and exams for the tests of what is printed."""

from decimal import Decimal
from itertools import count
from string import ascii_lowercase

from examwright.exams.model import (
    Entry,
    Exam,
    Form,
    Heading,
    Item,
    Layout,
    Paper,
    Piece,
    Question,
    Rules,
    Section,
    Student,
)
from examwright.questions.model import Source
from examwright.questions.template_file.loader import UNCHANGED, load_template
from examwright.questions.variants.allocation import draw
from tests.printing.pdf_contents import texts

TIE = r"""
title = "Secret tie bar"
minutes = 7
text = '''
A {{ metal }} bar carries a pull of {{ P }}, with
{% if n == 2 %}two pins{% else %}one pin{% endif %} at each end. It yields at {{ S_y }}.
'''
[given]
P = { from = 10, to = 90, step = 0.5, unit = "kN" }
d = { choose = [16, 20, 22, 25, 28, 32], unit = "mm" }
n = { choose = [1, 2] }
[given.material]
columns = ["metal", "S_y"]
units = { S_y = "MPa" }
rows = [["mild steel", 250], ["brass", 200], ["titanium", 830]]
[[figure]]
alt = "A round bar."
size = [200, 50]
draw = '<path d="M10 40H190" stroke="black"/><text x="60" y="25">dia {{ d }}</text>'
[[step]]
name = "A"
says = "Area"
formula = "pi * d**2 / 4"
unit = "mm**2"
marks = 1
mistake = [{ formula = "pi * d**2", says = "The diameter was used as the radius." }]
[[step]]
name = "sigma"
says = "Stress"
formula = "P / A"
unit = "MPa"
marks = 2
ask = "Find the stress."
note = "The pins do not matter."
[[step]]
name = "fos"
says = "Factor of safety"
formula = "S_y / sigma"
ask = "Find the factor of safety."
"""

BALL = r"""
title = "Secret ball"
bloom = "understand"
difficulty = "easy"
minutes = 4
text = "A ball is thrown straight up at {{ u }}."
[given]
u = { from = 4, to = 30, step = 0.1, unit = "m/s" }
[[step]]
name = "h"
ask = "How high does it rise?"
unit = "m"
options = [
  { formula = "u**2 / '19.62 m/s**2'", correct = true },
  { formula = "u**2 / '9.81 m/s**2'", says = "The mean speed is half the first." },
  { formula = "u**2 / '39.24 m/s**2'" },
  "None of these",
]
explanation = 'It rises by $u^2 / 2g$.'
[[step]]
name = "kept"
ask = "What stays the same in flight?"
options = [
  { text = "Its mass, which no force upon it can change", correct = true },
  { text = 'Its acceleration $\frac{dv}{dt}$', correct = true },
  "Its speed",
]
[[step]]
name = "top"
ask = "Match each quantity with its value at the top."
marks = 2
pairs = [["Velocity", "Zero"], ["Acceleration", "Downwards"]]
extra = ["Upwards"]
"""

DRAG = """
title = "Secret drag"
bloom = "analyse"
difficulty = "hard"
minutes = 5
[[step]]
name = "air"
ask = "Explain why a ball takes longer to fall than to rise."
answer = "Drag takes energy throughout."
rubric = [{ says = "Names drag", marks = 1 }, { says = "Compares the speeds", marks = 3 }]
lines = 5
[[step.sketch]]
alt = "Speed against height."
size = [120, 40]
draw = '<text x="10" y="25">sketched loop</text>'
"""

WIRE = """
title = "Secret wire"
minutes = 3
text = "A wire must be at least {{ least }} thick."
[given]
least = { from = 5, to = 7, step = 0.001, unit = "mm" }
[table.wires]
title = "Wire sizes"
columns = [{ name = "d", label = "Diameter", unit = "mm" }]
rows = [5.385, 5.893, 6.401, 7.01, 7.62]
[[step]]
name = "d"
formula = "lookup('wires', 'd', d=least * 1.01)"
unit = "mm"
ask = "Choose the wire, with 1 % to spare."
[[step]]
name = "A"
formula = "pi * d**2 / 4"
unit = "mm**2"
ask = "Find its area."
"""


def template(text, changes=UNCHANGED):
    return load_template(Source("hidden/sample", text, origin="sample.toml"), changes)


def form(*sections, name="A", negative=0):
    """A section is (title, answer_any, entries). An entry lists its alternatives, and each of
    those its templates. Choice items lose `negative`."""
    numbers, indices = count(1), count()

    def question(templates):
        number, letters = next(numbers), iter(ascii_lowercase)
        lettered = sum(len(each.parts) for each in templates) > 1
        pieces = []
        for each in templates:
            items = tuple(
                Item(
                    f"{number}{next(letters) * lettered}",
                    part,
                    Decimal(str(negative)) * (part.kind == "choice"),
                )
                for part in each.parts
            )
            pieces.append(Piece(next(indices), each, items, f"CO{number % 2 + 1}"))
        return Question(number, tuple(pieces))

    return Form(
        name,
        tuple(
            Section(title, tuple(Entry(tuple(map(question, x))) for x in entries), "", answer_any)
            for title, answer_any, entries in sections
        ),
    )


def exam(*forms, students=4, heading=None, layout=None, rules=None, anonymous=False):
    drawn = [[draw(x.template, students, seed=x.index) for x in each.pieces] for each in forms]
    papers = []
    for at in range(students):
        code, own = f"K{at:03}X", at % len(forms)
        student = Student(code) if anonymous else Student(f"S{at:04}", f"Student Número {at}")
        papers.append(Paper(student, code, own, tuple(each[at] for each in drawn[own])))
    heading = heading or Heading("Class test", "ME 301", "Machine Design", minutes=60)
    return Exam("test", heading, layout or Layout(), rules or Rules(), forms, tuple(papers))


def pages_of(path):
    return texts(path, "-layout")
