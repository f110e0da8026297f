"""Labels in SVG files, written as drawing programs write them."""

import io

import matplotlib
import pytest
from matplotlib.figure import Figure

from examwright.errors import UserError
from examwright.printing import print_html
from examwright.render.figures import figure_file, show_figure
from tests.printing.pdf_contents import LEFT, ink, page, texts, words

NAMESPACES = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
POINTS = 0.75


def svg(inside, attributes="", prologue=""):
    return f'{prologue}<svg {NAMESPACES} width="300" height="100" {attributes}>{inside}</svg>'


def draw_io(html, fallback="cut sh...", frame="width: 118px; margin-left: 1px"):
    return (
        '<switch><foreignObject width="100%" height="100%" requiredFeatures="x">'
        '<div xmlns="http://www.w3.org/1999/xhtml" style="display: flex; height: 1px; '
        f'align-items: unsafe center; justify-content: unsafe center; padding-top: 50px; {frame}">'
        '<div style="font-size: 0"><div style="font-size: 12px; font-family: Helvetica; '
        f'color: light-dark(#000, #fff); white-space: normal">{html}</div></div></div>'
        f'</foreignObject><text x="60" y="54">{fallback}</text></switch>'
    )


@pytest.fixture
def printed(figure_from, tmp_path):
    def printed(source):
        markup = show_figure(figure_from(source), {"P": 45.0}).markup.filled()
        assert print_html(page(markup), tmp_path / "page.pdf").warnings == ()
        return tmp_path / "page.pdf"

    return printed


def label(attributes="", inside="45 kN"):
    return f'<text x="20" y="50" {attributes}>{inside}</text>'


GERMAN, STYLED_BY_ENTITY = label('systemLanguage="de"', "Kraft"), label('style="&st0;"')
SIZES = {
    "bold shorthand": (svg(label('style="font: bold 20px sans-serif"')), 20),
    "full shorthand": (svg(label("style=\"font: italic 700 15pt/1.2 'A B', serif\"")), 20),
    "in a sheet": (svg("<style>.a{font:bold 20px Arial}</style>" + label('class="a"')), 20),
    "longhand after": (svg(label('style="font: 9px Arial; font-size: 20px"')), 20),
    "keyword on the root": (svg(label(), 'font-size="medium"'), 16),
    "share of a group": (svg(f'<g font-size="75%"><g><g>{label()}</g></g></g>'), 12),
    "face for a family": (svg(label("style=\"font-family:'Arial-BoldMT';font-size:20px\"")), 20),
    "see-through": (svg(f'<g opacity=".5" transform="translate(9 9)">{label()}</g>'), 16),
    "link": (svg(f'<a href="#top">{label()}</a>'), 16),
    "switch": (svg(f"<switch>{GERMAN}{label()}</switch>"), 16),
    "on a path": (
        svg('<path id="p" d="M9 50H290"/><text><textPath xlink:href="#p">45 kN</textPath></text>'),
        16,
    ),
    "illustrator": (
        svg(
            '<switch><foreignObject requiredExtensions="&ns_ai;"><i:pgf/></foreignObject>'
            f"<g>{STYLED_BY_ENTITY}</g></switch>",
            'xmlns:i="&ns_ai;"',
            '<!DOCTYPE svg [<!ENTITY ns_ai "urn:ai"><!ENTITY st0 "font-size:20px">]>',
        ),
        20,
    ),
}


@pytest.mark.parametrize("way", SIZES)
def test_a_label_is_printed_at_its_size(printed, way):
    source, size = SIZES[way]
    pdf = printed(source.encode())
    assert texts(pdf) == ["45 kN"]
    rows = (ink(pdf, per_point=4) > 0.2).any(axis=1).sum() / 4 / POINTS
    assert 0.66 * size < rows < 0.82 * size


NESTED = '<tspan x="150">F<tspan style="font-size:65%;baseline-shift:sub">max</tspan> = 45</tspan>'


@pytest.mark.parametrize("is_file", [True, False])
def test_the_words_after_a_subscript_are_kept_and_centred(printed, is_file):
    text = label('font-family="Arial" text-anchor="middle"', NESTED)
    pdf = printed(svg(text).encode() if is_file else text)
    assert texts(pdf, "-raw")[0].replace(" ", "") == "Fmax=45"
    (found,) = words(pdf)
    middle = (min(x.left for x in found) + max(x.right for x in found)) / 2
    assert middle - LEFT == pytest.approx(150 * (POINTS if is_file else 72 / 25.4 / 4), abs=0.5)


def test_each_letter_may_have_a_place_of_its_own(printed):
    (found,) = words(printed(svg('<text x="0 100 200" y="50">abcd</text>').encode()))
    assert [(x.text, round((x.left - LEFT) / POINTS)) for x in found] == [
        ("a", 0),
        ("b", 100),
        ("cd", 200),
    ]


def test_draw_ios_html_is_printed_whole_and_wrapped_in_its_box(printed):
    box = (
        '<rect width="120" height="99" style="fill: light-dark(rgb(255, 255, 255), rgb(9, 9, 9))"/>'
    )
    notice = '<switch><g requiredFeatures="x"/><a href="https://example.org"><text>No</text></a>'
    html = "A <b>pump</b> that lifts the water a long way<br/>P<sub>in</sub> = 45 kW"
    pdf = printed(svg(f"{box}{draw_io(html)}{notice}</switch>").encode())
    assert texts(pdf, "-raw")[0].replace(" ", "") == "ApumpthatliftsthewateralongwayPin=45kW"
    assert all(LEFT <= x.left <= x.right <= LEFT + 120 * POINTS for x in words(pdf)[0])
    assert ink(pdf).sum() < 0.2 * 120 * 99 * POINTS**2


def test_other_html_gives_way_only_to_plain_text_with_the_same_words(printed):
    assert texts(printed(svg(draw_io("45 <i>kN</i>", "45 kN", frame="")).encode())) == ["45 kN"]
    with pytest.raises(UserError, match="foreignObject"):
        printed(svg(draw_io("cut short", frame="")).encode())


def test_inkscapes_flowed_text_is_wrapped_for_paper_and_screen(printed, figure_from):
    source = svg(
        '<flowRoot style="font-size:12px"><flowRegion><rect x="5" y="5" width="70" height="90"/>'
        "</flowRegion><flowPara>A load of 45 kN acts here</flowPara></flowRoot>"
    ).encode()
    pdf = printed(source)
    assert texts(pdf) == ["A load of 45 kN acts here"]
    assert max(x.right for x in words(pdf)[0]) <= LEFT + 75 * POINTS
    assert b"flow" not in figure_file(figure_from(source), {}).content


def test_matplotlibs_text_stands_where_its_outlines_would(printed):
    inks = []
    for kind in ("path", "none"):
        figure, stream = Figure((3, 1)), io.BytesIO()
        figure.text(0.5, 0.6, "Load (kN)", ha="center", weight="bold")
        figure.text(0.1, 0.1, r"$\sigma_{max}$", rotation=90)
        with matplotlib.rc_context({"svg.fonttype": kind}):
            figure.savefig(stream, format="svg")
        pdf = printed(stream.getvalue())
        rows, columns = (ink(pdf, per_point=2) > 0.5).nonzero()
        inks.append((rows.min(), rows.max(), columns.min(), columns.max()))
    assert "Load (kN)" in texts(pdf)[0]
    assert inks[1] == pytest.approx(inks[0], abs=2)
