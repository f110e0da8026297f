import re

import pytest

from tests.render.samples import DRAG, TIE, pages_of


def text_of(path):
    return " ".join(pages_of(path))


def test_a_file_is_previewed_with_its_schemes(run, folder):
    (folder / "my tie.toml").write_text(TIE, encoding="utf-8")
    path = folder / run("preview", "my tie.toml", "--seed", "1").stdout.strip()
    assert path == folder / "output" / "preview" / "my tie.pdf"
    text = text_of(path)
    assert len(set(re.findall(r"Answer: (\S+) MPa", text))) == 3
    run("preview", "my tie.toml", "--seed", "1", "-o", "again.pdf")
    assert text_of(folder / "again.pdf") == text


def test_ids_and_files_together_without_schemes(run, folder):
    (folder / "drag.toml").write_text(DRAG, encoding="utf-8")
    run("preview", "shafts/power-and-twist", "drag.toml", "-n", "1", "--questions-only")
    text = text_of(folder / "output" / "preview" / "preview.pdf")
    assert "shaft" in text and "Explain why" in text
    assert "Answer" not in text and "Drag takes" not in text


def test_extremes_reach_both_ends_of_every_given(run, folder):
    (folder / "tie.toml").write_text(TIE, encoding="utf-8")
    run("preview", "tie.toml", "--extremes", "--questions-only", "--seed", "1", "-o", "x.pdf")
    text = text_of(folder / "x.pdf")
    for words in (
        "pull of 10 kN",
        "pull of 90 kN",
        "dia 16 mm",
        "dia 32 mm",
        "brass",
        "mild steel",
    ):
        assert words in text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["shafts/power-and-twst"], "Did you mean 'shafts/power-and-twist'?"),
        (["missing.toml"], "missing.toml: There is no such file."),
        (["bad.toml"], "bad.toml: text: The maths"),
        (["bad.toml", "-o", "bad.toml"], "End the name in .pdf."),
        (["bad.toml", "-n", "100000"], "at most 500"),
    ],
)
def test_bad_input_is_explained_and_writes_nothing(run, folder, arguments, message):
    (folder / "bad.toml").write_text(TIE.replace("It yields", r"$\nosuch$"), encoding="utf-8")
    assert message in run("preview", *arguments, ok=False).stderr
    assert not list(folder.rglob("*.pdf"))
