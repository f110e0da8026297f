import ast
from pathlib import Path

import pytest
import weasyprint
from weasyprint import svg
from weasyprint.layout import block

from examwright.errors import UserError
from examwright.printing import print_html, weasyprint_adapter
from examwright.printing.weasyprint_adapter import compatibility, hooks

CHANGES = {
    "written for version": (weasyprint, "__version__", "71.0"),
    r"iter_line_boxes takes \(context, box\)": (block, "iter_line_boxes", lambda context, box: ()),
    r"has no weasyprint\.svg\.SVG\.draw_node": (svg.SVG, "draw_node", None),
    "no longer uses 'iter_line_boxes'": (block, "_linebox_layout", lambda: ()),
    "no longer uses '_page_box'": (weasyprint.Page, "__init__", lambda: ()),
}


@pytest.mark.parametrize("message", CHANGES)
def test_another_weasyprint_prints_nothing_and_says_why(tmp_path, monkeypatch, message):
    monkeypatch.setattr(*CHANGES[message])
    with pytest.raises(UserError, match=message) as raised:
        print_html("<p>Words</p>", tmp_path / "out.pdf")
    assert "pip install" in raised.value.mend
    assert list(tmp_path.iterdir()) == []


def test_every_patched_function_is_checked():
    calls = (x for x in ast.walk(_tree(hooks.__file__)) if isinstance(x, ast.Call))
    patched = {x.args[1].value for x in calls if getattr(x.func, "id", "") == "_wrap"}
    assert patched == {name.replace(":", ".").split(".")[-1] for name in compatibility.PATCHED}


def test_everything_imported_from_inside_weasyprint_is_checked():
    imported = {
        f"{node.module.removeprefix('weasyprint.')}:{alias.name}"
        for path in Path(weasyprint_adapter.__file__).parent.glob("*.py")
        for node in ast.walk(_tree(path))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("weasyprint.")
        for alias in node.names
    }
    assert imported - {*compatibility.CALLED, *compatibility.IMPORTED} == set()


def _tree(path):
    return ast.parse(Path(path).read_text(encoding="utf-8"))
