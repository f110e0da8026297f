"""What the bundled bank promises beyond passing `bank check`."""

from collections import Counter
from functools import cache
from html import escape

import numpy as np
import pytest

from examwright.files import bundled
from examwright.formulas.evaluation import Arithmetic
from examwright.questions.solver import columns_of
from examwright.questions.template_file.loader import load_template
from examwright.questions.template_file.sources import SourceReader, template_files
from examwright.questions.variants.allocation import allocate, draw_columns
from examwright.questions.variants.neighbours import Copying, measure_copying, roster_neighbours
from examwright.questions.worked_solution import worked_steps
from examwright.text.slots import Slotted
from tests.formulas.calculator import NotArithmeticError, is_printed_as, key_in

READER = SourceReader([bundled.TEMPLATES])
FILES = template_files(bundled.TEMPLATES)
NUMERIC = [name for name, path in FILES.items() if "\nformula =" in path.read_text("utf-8")]


@cache
def template(name):
    return load_template(READER.read(FILES[name], name))


@cache
def allocated(name, size):
    return allocate(template(name), roster_neighbours(size), 2026, allow_repeats=True)


def test_every_topic_has_three_choice_questions():
    kinds = Counter((template(name).topic, template(name).kind) for name in FILES)
    assert all(kinds[topic, "choice"] >= 3 for topic, _ in list(kinds))


@pytest.mark.parametrize("name", NUMERIC)
def test_it_has_a_worked_case_and_two_thousand_variants_or_a_reason(name):
    found = len(next(iter(draw_columns(template(name), 2000, 1).values())))
    assert template(name).examples
    assert (found < 2000) == bool(template(name).few_variants)


@pytest.mark.parametrize("name", NUMERIC)
def test_rounding_earns_every_mark_and_ten_per_cent_off_earns_none(name):
    variants = allocated(name, 600)
    written = columns_of(template(name), variants)
    for step in template(name).numeric_steps.values():
        results = np.broadcast_to(step.formula.evaluate(written, Arithmetic(pi=3.14)), 600)
        figures = 10 if step.tolerance.kind == "exact" else 3
        written[step.name] = np.array([float(f"{x * (1 + 1e-14):.{figures}g}") for x in results])
        for variant, answer in zip(variants, written[step.name], strict=True) if step.ask else ():
            key, *others = variant.bands[step.name]
            assert variant.accepts(step.name, answer), (step.name, variant.givens)
            is_edge = any(abs(each.value - key.value) > abs(key.value) / 100 for each in others)
            off = (variant.accepts(step.name, key.value * factor) for factor in (0.9, 1.1))
            assert is_edge or not key.value or not any(off)


@pytest.mark.parametrize("size", [60, 600])
def test_copying_a_neighbour_earns_at_most_two_per_cent(size):
    each = (
        measure_copying(template(x), allocated(x, size), roster_neighbours(size)) for x in NUMERIC
    )
    assert sum(each, Copying()).share <= 0.02


@pytest.mark.parametrize("name", NUMERIC)
def test_each_line_of_the_scheme_keys_in_to_its_result(name):
    keyed_lines = 0
    for worked in worked_steps(template(name), allocated(name, 60)[:12]).values():
        line = worked.substitution
        for row in zip(*line.columns, strict=True) if line.numbers else ():
            result = Slotted(line.result, row).filled(escape)
            try:
                keyed = key_in(Slotted(line.numbers, row).filled(escape), "rad" not in result)
            except NotArithmeticError:
                break
            assert is_printed_as(keyed, result), worked.step.name
            keyed_lines += 1
    assert keyed_lines


@pytest.mark.parametrize("name", NUMERIC)
def test_no_one_guess_is_right_for_over_three_tenths_of_a_class(name):
    for step in (each for each in template(name).numeric_steps.values() if each.ask):
        bands = [variant.bands[step.name] for variant in allocated(name, 600)]
        _, lows, highs = np.concatenate(bands).T
        holding = (lows[:, None] <= lows) & (lows <= highs[:, None])
        # A student whose ranges overlap is still one student.
        firsts = np.cumsum([0, *map(len, bands[:-1])])
        assert np.logical_or.reduceat(holding, firsts).sum(axis=0).max() <= 0.3 * 600, step.name
