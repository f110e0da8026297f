import base64
import io
import random
import subprocess

import pytest
from PIL import Image, ImageFile, ImageOps

from examwright.errors import UserError
from examwright.printing import print_html
from examwright.render.figures import figure_file, show_figure

EDITED = """<?xml version="1.0" encoding="{encoding}" standalone="no"?>
<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd">
<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"
  xmlns:inkscape="urn:inkscape" xmlns:sodipodi="urn:sodipodi" xmlns:rdf="urn:rdf"
  width="6cm" height="30mm" viewBox="0 0 60 30" inkscape:export-filename="private/rig.png">
  <sodipodi:namedview pagecolor="#fff"/>
  <metadata><rdf:RDF rdf:resource="urn:still-image"/></metadata>
  <style>.part > rect {{ fill: url(#ink) }}</style>
  <defs><linearGradient id="ink"><stop stop-color="#000"/></linearGradient></defs>
  <g class="part" inkscape:groupmode="layer"><rect id="half" width="30" height="30"/></g>
  <use xlink:href="#half" x="30"/>
  <flowRoot><flowRegion/><flowPara/></flowRoot>
  <text x="5" y="20" xml:space="preserve" style="font-size:5px;fill:#fff">Fräser</text>
</svg>"""


def raster(kind, size=(192, 96), **options):
    stream = io.BytesIO()
    dark = bytes(each // 8 for each in random.Random(1).randbytes(size[0] * size[1]))
    Image.frombytes("L", size, dark).save(stream, kind, **options)
    return stream.getvalue()


def svg(inside, prologue=""):
    opening = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 96 48">'
    return f"{prologue}{opening}{inside}</svg>".encode()


def embedded(content):
    data = base64.encodebytes(content).decode()
    return svg(f'<image width="96" height="48" href="data:image/png;base64,{data}"/>')


def turned():
    exif = Image.Exif()
    exif[0x0112] = 6
    return raster("JPEG", exif=exif)


PICTURES = {
    "plain.png": (raster("PNG"), (50.8, 25.4)),
    "fine.png": (raster("PNG", dpi=(192, 192)), (25.4, 12.7)),
    "wide.jpg": (raster("JPEG", (1600, 200)), (160, 20)),
    "tall.png": (raster("PNG", (100, 1000)), (11, 110)),
    "phone.jpeg": (turned(), (25.4, 50.8)),
    "edited.svg": (EDITED.format(encoding="UTF-8").encode("utf-8-sig"), (60, 30)),
    "latin.svg": (EDITED.format(encoding="ISO-8859-1").encode("latin-1"), (60, 30)),
    "wide-characters.svg": (EDITED.format(encoding="UTF-16").encode("utf-16"), (60, 30)),
    "holds-a-photo.svg": (embedded(raster("PNG")), (25.4, 12.7)),
}


@pytest.mark.parametrize("name", PICTURES)
def test_a_picture_prints_at_its_size(figure_from, tmp_path, name):
    content, size = PICTURES[name]
    shown = show_figure(figure_from(content, name), {})
    assert (shown.width_mm, shown.height_mm) == pytest.approx(size, abs=0.1)
    print_html(shown.markup.filled(), tmp_path / "page.pdf")
    command = ["pdftoppm", "-r", "50.8", "-gray", tmp_path / "page.pdf"]
    page = Image.open(io.BytesIO(subprocess.run(command, capture_output=True, check=True).stdout))
    left, top, right, bottom = ImageOps.invert(page).getbbox()
    assert ((right - left) / 2, (bottom - top) / 2) == pytest.approx(size, abs=1.1)


def test_export_keeps_the_picture_and_drops_what_the_editor_added(figure_from):
    photo = figure_file(figure_from(raster("JPEG"), "photo.jpeg", width=25.4), {})
    assert (photo.content, photo.suffix, photo.width_px) == (raster("JPEG"), ".jpg", 96)
    drawn = figure_file(figure_from(PICTURES["latin.svg"][0]), {}).content.decode()
    assert "Fräser" in drawn
    assert "private" not in drawn


@pytest.mark.parametrize("kind", ["PNG", "JPEG"])
def test_a_picture_cut_short_is_refused_even_while_printing(figure_from, monkeypatch, kind):
    monkeypatch.setattr(ImageFile, "LOAD_TRUNCATED_IMAGES", True)
    with pytest.raises(UserError, match="damaged"):
        show_figure(figure_from(raster(kind)[:-500], f"cut.{kind}"), {})
    assert ImageFile.LOAD_TRUNCATED_IMAGES


@pytest.mark.parametrize("side", [5001, 14000])
def test_a_small_file_of_very_many_pixels_is_refused(figure_from, side):
    stream = io.BytesIO()
    Image.new("1", (side, side)).save(stream, "PNG")
    with pytest.raises(UserError, match="25 million pixels"):
        show_figure(figure_from(stream.getvalue(), "huge.png"), {})


def levels(element, each):
    return "".join(
        f'<{element} id="a{level + 1}">{each.format(level) * 10}</{element}>' for level in range(9)
    )


REFUSED = {
    "script": svg("<script>1</script>"),
    "a script": svg('<metadata><s:script xmlns:s="http://www.w3.org/1999/xhtml"/></metadata>'),
    "event handler": svg('<g onload="1"/>'),
    "foreignObject": svg("<foreignObject/>"),
    "animation": svg('<a><set attributeName="href" to="other.svg"/></a>'),
    "flowed text": svg("<flowRoot><flowPara>40 kN</flowPara></flowRoot>"),
    "entities": svg("<text>&a;</text>", '<!DOCTYPE svg [<!ENTITY a "b">]>'),
    "style sheet from another": svg("", '<?xml-stylesheet href="other.css"?>'),
    "outside itself: 'photo.png'": svg('<image href="photo.png"/>'),
    "outside itself: 'javascript:1'": svg('<a href=" javascript:1"/>'),
    "outside itself: 'data:image/svg": svg('<use href="data:image/svg+xml,x"/>'),
    "outside itself: '@import'": svg('<style>@import "other.css";</style>'),
    "outside itself: 'b.svg'": svg(r'<style>@media all { g { fill: u\72l("b.svg") } }</style>'),
    "uses '#gone'": svg('<use href="#gone"/>'),
    "in a circle": svg('<g id="a"><use href="#a"/></g>'),
    "50,000 elements": svg('<g id="a0"/>' + levels("g", '<use href="#a{}"/>')),
    "counting each use": svg(levels("pattern", '<rect fill="url(#a{})"/>')),
    "each use of a part": svg(
        f"<style>{''.join(f'.p{n} {{ fill: url(#a{n}) }}' for n in range(9))}</style>"
        + levels("pattern", '<rect class="p{}"/>')
    ),
    "nested more than": svg("<g>" * 2000 + "</g>" * 2000),
    "SVG is damaged": svg("<g>"),
    "picture is damaged": embedded(raster("PNG")[:-500]),
    "how large": b'<svg width="100%"/>',
    "viewBox": b'<svg viewBox="0 0 0 nan"/>',
    "not an SVG": b"<html><svg/></html>",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refused(figure_from, cause):
    with pytest.raises(UserError, match=cause):
        show_figure(figure_from(REFUSED[cause]), {})
