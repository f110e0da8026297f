import html
from xml.etree.ElementTree import fromstring

import pytest

from examwright.errors import UserError
from examwright.render.figures import figure_file, show_figure

SVG = "{http://www.w3.org/2000/svg}"
VALUES = {"P": 40.0}


def tree_of(figure):
    return fromstring(show_figure(figure, VALUES).markup.filled(html.escape))


def test_students_share_a_skeleton_and_differ_in_values(figure_from):
    figure = figure_from("{{ kit.force(50, 80, 270, '$P$ = ' ~ P) }}")
    first, second = (show_figure(figure, {"P": load}).markup for load in (12.5, 40.0))
    assert first.skeleton is second.skeleton
    assert (first.values, second.values) == (("12.5\xa0kN",), ("40\xa0kN",))


@pytest.mark.parametrize(
    ("keys", "size"),
    [({}, (50, 25)), ({"width": 80}, (80, 40)), ({"size": [100, 1000]}, (20, 200))],
)
def test_size_on_paper(figure_from, keys, size):
    figure = figure_from("<path d='M0 0h9'/>", **keys)
    shown, root = show_figure(figure, VALUES), tree_of(figure)
    assert (shown.width_mm, shown.height_mm) == size
    assert (root.get("width"), root.get("height")) == (f"{size[0]}mm", f"{size[1]}mm")


def test_description_and_labels_stay_text(figure_from):
    root = tree_of(figure_from("{{ kit.label(9, 9, '<b> & c') }}", alt='A "rod" <b> & pin'))
    assert root.get("aria-label") == 'A "rod" <b> & pin'
    assert "".join(root.itertext()) == "<b> & c"


@pytest.mark.parametrize(
    ("label", "spans"),
    [
        ("$T_1$ = 5", [("T", "italic", None), ("1", None, "0.293em"), (" = 5", None, "-0.220em")]),
        (r"$\theta$", [("θ", "italic", None)]),
        (r"$\Delta$", [("Δ", None, None)]),
        ("$10^3$", [("10", None, None), ("3", None, "-0.507em")]),
        (r"$-1-\frac{2+3}{4}$", [("−1 − (2 + 3)/4", None, None)]),
        (r"$\sqrt{2}$, $45^\circ$", [("√2, 45°", None, None)]),
        ("$S_e'$", [("S", "italic", None), ("′", None, None), ("e", "italic", "0.293em")]),
        (r"$\text{max}$ \$", [("max $", None, None)]),
        ("$5 and $6", []),
    ],
)
def test_maths_in_labels(figure_from, label, spans):
    found = tree_of(figure_from(f"<text>{label}</text>")).iter(f"{SVG}tspan")
    assert [(s.text.replace("\xa0", " "), s.get("font-style"), s.get("dy")) for s in found] == spans


def test_text_after_a_span_that_ends_in_a_script_is_back_on_the_baseline(figure_from):
    spans = list(tree_of(figure_from("<text><tspan>$d_1$</tspan> wide</text>")).iter(f"{SVG}tspan"))
    assert spans[-1].get("dy") == "-0.220em"


def test_styles_become_attributes(figure_from):
    root = tree_of(figure_from('<path class="key" fill="red" style="fill: none; stroke:#00f"/>'))
    assert root.find(f".//{SVG}path").attrib == {"fill": "none", "stroke": "#00f"}


def test_two_drawings_on_a_page_cannot_take_each_others_parts(figure_from):
    ids = set()
    for radius in (1, 2):
        drawing = f'<circle id="a" r="{radius}"/><use xlink:href="#a" clip-path="url(#a)"/>'
        circle, use = tree_of(figure_from(drawing))[0]
        name = circle.get("id")
        assert use.attrib == {"href": f"#{name}", "clip-path": f"url(#{name})"}
        ids.add(name)
    assert len(ids) == 2


@pytest.mark.parametrize(
    ("drawing", "cause"),
    [
        ("<path d='M0 0'>", "mismatched tag"),
        ("<text>a < b</text>", "near .*a < b"),
        ("<circel/>", "Did you mean 'circle'"),
        ("<style>body { display: none }</style>", "style sheet"),
        ("<path style='onclick: x'/>", "style 'onclick'"),
        ("<path ONCLICK='x'/>", "event handler"),
        ("<image HREF='other.png'/>", "outside itself"),
        ("<path style='fill: url(other.svg#a)'/>", "outside itself"),
        ("<circle r='{{ P }}'/>", r"NAME\.value"),
        ("{{ P }}", "outside any label"),
        (r"<text>$\tua$</text>", "not known"),
        (r"<text>$\sqrt[3]{x}$</text>", "one line"),
    ],
)
def test_refused(figure_from, drawing, cause):
    with pytest.raises(UserError, match=f"figure 'A test piece': .*{cause}"):
        show_figure(figure_from(drawing), VALUES)


def test_a_file_for_export_stands_alone(figure_from):
    file = figure_file(figure_from("{{ kit.label(50, 50, P) }}"), VALUES)
    root = fromstring(file.content)
    assert (root.tag, "".join(root.itertext())) == (f"{SVG}svg", "40\xa0kN")
    assert (file.suffix, file.width_px, file.height_px) == (".svg", 189, 94)
