import re

import pytest

from examwright.render.markup import show_markdown


@pytest.mark.parametrize(
    ("table", "rows"),
    [
        ("| a | b |\n|---|---|\n| 1 | 2 | 3 |", [["a", "b", ""], ["1", "2", "3"]]),
        ("a | b\n--|--\n$|x|$ | `p|q`", [["a", "b"], ["|x|", "p|q"]]),
        ("| $|x|$ | b |\n|---|---|\n| 1 | 2 |", [["|x|", "b"], ["1", "2"]]),
        ("|a|b|\n|-|-|\n|$5|$8|", [["a", "b"], ["$5", "$8"]]),
    ],
)
def test_no_cell_of_a_table_is_dropped(table, rows):
    html = show_markdown(table)
    cells = (re.findall("<t[hd]>(.*)</t[hd]>", row) for row in html.split("<tr>")[1:])
    assert [[re.sub("<[^>]*>", "", cell) for cell in row] for row in cells] == rows
