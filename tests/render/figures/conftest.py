import pytest
import tomli_w

from examwright.files.bundled import TEMPLATES
from examwright.questions.template_file.loader import load_template
from examwright.questions.template_file.sources import SourceReader


@pytest.fixture
def figure_from(tmp_path):
    """The figure of a template, with the one given P, from a drawing or a picture's bytes."""

    def figure_from(source, name="picture.svg", **keys):
        if isinstance(source, bytes):
            (tmp_path / name).write_bytes(source)
            entry = {"file": name}
        else:
            entry = {"draw": source, "size": [200, 100]}
        template = {
            "title": "A figure",
            "given": {"P": {"from": 1, "to": 90, "unit": "kN"}},
            "figure": [{"alt": "A test piece"} | entry | keys],
            "step": [{"name": "Q", "formula": "2 * P", "unit": "kN", "ask": "Double it."}],
        }
        path = tmp_path / "template.toml"
        path.write_text(tomli_w.dumps(template), encoding="utf-8")
        return load_template(SourceReader([TEMPLATES]).read(path, "t/t")).figures[0]

    return figure_from
