from html import escape

from examwright.render.markup.columns import SlotColumns
from examwright.text.slots import Slotted, slot


def copies(columns, skeleton, count):
    documents = columns.documents(skeleton)
    return [documents[at] for at in range(count)]


def test_what_all_share_is_written_out_as_text():
    assert SlotColumns().text([f"<b>{slot(0)}"] * 2) == "&lt;b&gt;\ufffd"


def test_different_words_share_a_skeleton():
    columns = SlotColumns()
    fragments = [
        Slotted(f"<p>one &amp; {slot(0)}</p><p>{slot(0)}</p>", ("1",)),
        Slotted(f"<p>{slot(1)} of two</p><p>{slot(0)}</p>", ("2", "<")),
    ]
    first, second = copies(columns, columns.prose(fragments), 2)
    assert first.skeleton is second.skeleton
    assert [x.filled(escape) for x in (first, second)] == [x.filled(escape) for x in fragments]


def test_different_markup_gets_its_own_skeleton():
    columns = SlotColumns()
    fragments = [
        Slotted(f"<math><mi>{name}</mi></math>{slot(0)}", (value,))
        for name, value in ("x1", "y2", "x3")
    ]
    made = copies(columns, columns.text(["a", "b", "c"]) + columns.prose(fragments), 3)
    assert made[0].skeleton == made[2].skeleton != made[1].skeleton
    assert [x.filled() for x in made] == [
        a + x.filled() for a, x in zip("abc", fragments, strict=True)
    ]
