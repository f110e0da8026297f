"""What honest rounding loses on a bank, and what one guess earns.

    python tests/benchmarks/bench_tolerances.py [FOLDER_OF_TEMPLATES]

The students here share no code with the tolerances. Each chooses at random where to round, and
to how many figures. Their answers are typed, and marked by the autograder.
"""

import math
import sys
import time
from collections import Counter
from pathlib import Path

import numpy as np

from examwright.exams.model import Rules
from examwright.files import bundled
from examwright.formulas.evaluation import evaluate
from examwright.formulas.tree import Name, Operation, Pi
from examwright.grading.autograder import mark_answers
from examwright.questions.template_file.loader import load_template
from examwright.questions.template_file.sources import SourceReader, template_files
from examwright.questions.variants.allocation import allocate
from examwright.questions.variants.neighbours import roster_neighbours

CLASS = 300
# The chance of rounding the result of a step, and that of an operation inside a formula.
HABITS = {
    "every step": (1.0, 0.0),
    "some steps": (0.5, 0.0),
    "some steps and operations": (0.5, 0.3),
    "every step and operation": (1.0, 1.0),
}
ROUNDED = ("*", "/", "**", "sqrt", "cbrt", "exp", "ln", "log10", "sin", "cos", "tan")


def rounded(numbers, chance, random):
    """Some of them to three figures or, unless all are rounded, to four."""
    numbers = np.broadcast_to(numbers, CLASS)
    figures = 3 + (random.random(CLASS) < 0.3) * (chance < 1)
    short = [float(f"{x * (1 + 1e-14):.{n}g}") for x, n in zip(numbers, figures, strict=True)]
    return np.where(random.random(CLASS) < chance, short, numbers)


def worked(node, scope, pi, chance, random, is_result=False):
    if isinstance(node, Pi):
        return pi
    if not isinstance(node, Operation) or node.operator not in (*ROUNDED, "+", "-", "neg"):
        return evaluate(node, scope)
    chances = (chance, 0.0 if node.operator == "**" else chance)  # nobody rounds an exponent
    each = {
        str(at): worked(operand, scope, pi, chances[at], random)
        for at, operand in enumerate(node.operands)
    }
    value = evaluate(Operation(node.operator, tuple(map(Name, each))), each)
    is_kept = is_result or not chance or node.operator not in ROUNDED
    return value if is_kept else rounded(value, chance, random)


def written_answers(template, variants, habit, random):
    of_steps, of_operations = habit
    names = (name for name, given in template.givens.items() if not given.is_text)
    held = {name: np.array([each.givens[name] for each in variants]) for name in names}
    pi = random.choice([3.14, 3.142, math.pi], CLASS)
    for name, step in template.numeric_steps.items():
        formula = step.formula
        if step.tolerance.kind == "exact":
            written = held[name] = np.round(np.broadcast_to(formula.evaluate(held), CLASS), 9)
        else:
            value = worked(formula.tree, formula.scope(held), pi, of_operations, random, True)
            value = formula.result(value)
            held[name] = rounded(value, of_steps, random)
            written = np.where(held[name] == value, rounded(value, 0.999, random), held[name])
        if step.ask:
            yield name, written


def missed(template, variants, habit, random):
    """By box, the answers outside the key's ranges, and those that lose marks all the same."""
    answers = dict(written_answers(template, variants, habit, random))
    typed = [{name: f"{x[at]:.12g}" for name, x in answers.items()} for at in range(CLASS)]
    marked = mark_answers(template, variants, typed, Rules())
    for name in answers:
        verdicts = Counter(each[name].verdict for each in marked)
        outside = CLASS - verdicts["correct"]
        yield name, outside, outside - verdicts["follow-through"]


def best_guess_share(variants, name):
    """The largest share of the variants that accept any one number."""
    rows = [(at, x.low, x.high) for at, each in enumerate(variants) for x in each.bands[name]]
    owners, lows, highs = map(np.array, zip(*rows, strict=True))
    return max(len(set(owners[(lows <= x) & (x <= highs)])) for x in set(lows)) / len(variants)


def main(folder):
    reader, random = SourceReader([folder]), np.random.default_rng(1)
    outside, lost = Counter(), {habit: Counter() for habit in HABITS}
    guesses, widths, seconds = {}, [], 0.0
    for name, path in template_files(folder).items():
        template = load_template(reader.read(path, name))
        if not any(part.working for part in template.parts):
            continue
        start = time.process_time()
        variants = allocate(template, roster_neighbours(CLASS), 1, allow_repeats=True)
        seconds += time.process_time() - start
        for habit, chances in HABITS.items():
            for box, beyond, wrong in missed(template, variants, chances, random):
                outside[habit] += beyond
                lost[habit][f"{name} {box}"] = wrong
        for box in (x for x in template.numeric_steps.values() if x.ask):
            guesses[f"{name} {box.name}"] = best_guess_share(variants, box.name)
            keys = (each.bands[box.name][0] for each in variants)
            if box.tolerance.kind == "automatic":
                widths += [(x.high - x.value) / abs(x.value) for x in keys if x.value]
    answers = CLASS * len(guesses)
    print(f"{len(guesses)} boxes, {answers:,} answers; allocating took {seconds:.1f} s of CPU")
    for habit, counts in lost.items():
        print(f"Rounding {habit}: {outside[habit]} outside the key's ranges;", end=" ")
        print(f"{counts.total()} marked wrong", (+counts).most_common(4))
    narrower, wider = np.mean(np.array(widths) < 0.00999), np.mean(np.array(widths) > 0.01001)
    print(f"Automatic: mean {np.mean(widths):.3%}; {narrower:.1%} below 1 %, {wider:.1%} above")
    common = sorted(guesses.items(), key=lambda each: -each[1])
    print(f"One guess is right for over 30 % in {sum(x > 0.3 for _, x in common)} boxes")
    for box, share in common[:8]:
        print(f"  {share:.0%} {box}")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else bundled.TEMPLATES)
