"""Seeded sequences of typing, cuts, reloads, double clicks, second tabs and a second device.

For more of them: EXAMWRIGHT_SEQUENCES=100 pytest tests/web/student/test_paper_at_random.py
"""

import os
from itertools import count, pairwise
from random import Random

import pytest

from tests.web.student.online_exam import (
    PAPER,
    come_back,
    expect_saved,
    online_exam,
    wait_for_worker,
)

SEQUENCES, STEPS, MOST_TABS = int(os.environ.get("EXAMWRIGHT_SEQUENCES", "2")), 25, 3
READ_PAGE = """() => ({
  isSaved: document.querySelector("#saved").textContent === "All saved",
  "1a": document.querySelector("#answer-1a").value,
  "3": [...document.querySelectorAll("[name=answer-3]:checked")].map((x) => x.value).join(", "),
  "5": document.querySelector("#answer-5").value,
})"""


class Sequence:
    def __init__(self, exam, seed):
        self.exam, self.chance, self.numbers = exam, Random(seed), count(1)
        self.tabs, self.words = [exam.writing()], set()
        wait_for_worker(self.tabs[0])

    def run(self):
        steps = [self.type_word] * 6 + [self.type_number, self.tick, self.break_link] * 2
        steps += [self.mend_link, self.reload, self.pause, self.choose] * 2
        steps += [self.open_tab, self.open_device, self.visit_check_page]
        for _ in range(STEPS):
            self.chance.choice(steps)(self.chance.choice(self.tabs))
            self.check()
        self.settle()

    def type_word(self, tab):
        self.words.add(word := f"w{next(self.numbers)}")
        tab.locator("#answer-5").press("Control+End")
        tab.keyboard.insert_text(f" {word} ")

    def type_number(self, tab):
        tab.locator("#answer-1a").fill(self.chance.choice(["", str(next(self.numbers))]))

    def tick(self, tab):
        box = tab.locator("[name=answer-3]").nth(self.chance.randrange(4))
        self.chance.choice([box.click, box.dblclick])()

    def break_link(self, _):
        relay, fault = self.exam.relay, self.chance.choice(["cut", "slow", "refuse", "lose_reply"])
        if fault == "cut":
            relay.cut()
        elif fault == "slow":
            relay.delay = 0.1
        else:
            setattr(relay, fault, b"/answers")

    def mend_link(self, _):
        self.exam.relay.mend()

    def reload(self, tab):
        tab.reload()
        tab.locator("#saved").wait_for()

    def pause(self, tab):
        """Long enough, sometimes, for a save to go out."""
        tab.wait_for_timeout(self.chance.choice([50, 700]))

    def choose(self, tab):
        """An essay is always merged, so that no word may ever leave the stored one."""
        choice = self.chance.choice(["stored", "mine"])
        tab.evaluate(
            """(choice) => document.querySelectorAll(".conflict").forEach((panel) => {
              const both = panel.querySelector("[value=both]");
              (both.hidden ? panel.querySelector(`[value=${choice}]`) : both).click();
            })""",
            choice,
        )

    def open_tab(self, tab):
        if len(self.tabs) < MOST_TABS:
            self.tabs.append(tab.context.new_page())
            self.show_paper(self.tabs[-1])

    def open_device(self, _):
        if len(self.tabs) < MOST_TABS:
            self.mend_link(None)
            self.tabs.append(self.exam.started())
            self.show_paper(self.tabs[-1])
            wait_for_worker(self.tabs[-1])

    def visit_check_page(self, tab):
        tab.goto(f"{PAPER}/submit", wait_until="commit")
        self.show_paper(tab)

    def show_paper(self, tab):
        tab.goto(PAPER)
        tab.locator("#saved").wait_for()

    def check(self):
        """What a page calls saved is stored, or was until another page replaced it."""
        for tab in self.tabs:
            shown = tab.evaluate(READ_PAGE)
            if not shown.pop("isSaved"):
                continue
            stored = self.exam.stored
            for label, text in shown.items():
                if text != stored.get(label, ""):
                    assert len(self.tabs) > 1
                    assert text in ["", *self.saved_texts(label)]

    def settle(self):
        self.mend_link(None)
        for _ in range(200):
            for tab in self.tabs:
                come_back(tab)
                self.choose(tab)
            stored = {label: self.exam.stored.get(label, "") for label in ("1a", "3", "5")}
            if all(tab.evaluate(READ_PAGE) == {"isSaved": True, **stored} for tab in self.tabs):
                break
            self.tabs[0].wait_for_timeout(100)
        else:
            pytest.fail("The pages never came to agree with what is stored.")
        expect_saved(self.tabs[0])
        for earlier, later in pairwise(self.saved_texts("5")):
            assert set(earlier.split()) <= set(later.split())
        assert {word for x in self.exam.versions("5") for word in x.text.split()} == self.words

    def saved_texts(self, label):
        return [each.text for each in self.exam.versions(label) if each.outcome == "saved"]


@pytest.mark.parametrize("seed", range(SEQUENCES))
def test_what_a_page_calls_saved_is_stored_and_no_word_is_lost(quiz, chromium, seed):
    with online_exam(quiz, chromium) as exam:
        Sequence(exam, seed).run()
