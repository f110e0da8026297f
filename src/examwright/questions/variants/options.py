"""Each variant's options: what they are, their order, and how they read."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import compress
from random import Random

from examwright.formulas.numbers import as_printed, format_number
from examwright.questions.mistakes import known_mistakes, mistaken_answers
from examwright.questions.model import ChoiceStep, MatchingStep, NumericStep, Step, Template
from examwright.questions.solver import column, columns_of
from examwright.questions.variants.distractors import numeric_options
from examwright.questions.variants.fairness import option_truths
from examwright.questions.variants.variant import Options, Variant
from examwright.text.slots import Slotted, slot

_SHUFFLES = 12


def letter(position: int) -> str:
    return chr(ord("A") + position)


def key_letters(step: Step, options: Options) -> str:
    """The right answer as a student would write it: "B", "A, C" or "1-C, 2-A"."""
    if isinstance(step, MatchingStep):
        return ", ".join(f"{n}-{letter(each)}" for n, each in enumerate(options.correct, 1))
    return ", ".join(map(letter, options.correct))


def option_texts(step: Step, variant: Variant) -> list[Slotted]:
    """The options (or a matching list's right side) as Markdown, in this variant's order."""
    options, values = variant.options[step.name], variant.values
    if isinstance(step, MatchingStep):
        return [step.right[index].fill(values) for index in options.order]
    texts = []
    for index, number in zip(options.order, options.values, strict=True):
        if isinstance(step, ChoiceStep) and (text := step.options[index].text):
            texts.append(text.fill(values))
        elif isinstance(step, ChoiceStep | NumericStep) and number is not None:
            texts.append(Slotted(slot(0), (format_number(number) + step.unit.suffix,)))
    return texts


def option_feedback(template: Template, step: Step, options: Options, position: int) -> str:
    """What the author says to a student who picks this option, as Markdown."""
    index = options.order[position]
    if isinstance(step, ChoiceStep):
        return step.options[index].says
    if isinstance(step, NumericStep) and index >= 0:
        return known_mistakes(template, step.name)[index].mistake.says
    return ""


def unshuffled(
    template: Template,
    step: Step,
    variants: Sequence[Variant],
    sizes: Sequence[float],
    random: Random,
) -> Iterator[Options]:
    """Each variant's options for a choice part, before they are put in order."""
    values, count = columns_of(template, variants), len(variants)
    if isinstance(step, MatchingStep):
        size = len(step.right)
        yield from [Options(tuple(range(size)), (None,) * size, step.matches)] * count
    elif isinstance(step, ChoiceStep):
        truths = option_truths(step, values, count).T.tolist()
        numbers = [
            as_printed(column(x.formula, values, count)).tolist() if x.formula else [None] * count
            for x in step.options
        ]
        for truth, printed in zip(truths, zip(*numbers, strict=True), strict=True):
            correct = tuple(index for index, right in enumerate(truth) if right)
            yield Options(tuple(range(len(truth))), printed, correct)
    elif isinstance(step, NumericStep):
        wrong = [each.tolist() for each in mistaken_answers(template, step.name, values, count)]
        is_right = [each.mistake.is_right for each in known_mistakes(template, step.name)]
        for row, variant in enumerate(variants):
            mistakes, bands = [each[row] for each in wrong], variant.bands[step.name]
            also_right = list(compress(mistakes, is_right))
            found = numeric_options(step, bands, mistakes, sizes, random, also_right)
            order, printed = zip(*found, strict=True)
            yield Options(order, printed, (0,))


def shuffled(
    step: Step, options: Options, neighbours: Sequence[Mapping[str, Options]], random: Random
) -> Options:
    """A random order in which, if it can be found, no neighbour's letters are right."""
    places = list(range(len(options.order)))
    last = [n for n in places if isinstance(step, ChoiceStep) and step.options[n].last]
    free = [n for n in places if n not in last]
    is_fixed = isinstance(step, ChoiceStep) and not step.shuffle
    theirs = [each[step.name].correct for each in neighbours if step.name in each]
    tried = []
    for _ in range(_SHUFFLES):
        places = (free if is_fixed else random.sample(free, len(free))) + last
        correct = tuple(places.index(each) for each in options.correct)
        if isinstance(step, MatchingStep):
            # A list that happens to be in matching order would be too kind.
            others = [*theirs, tuple(range(len(correct)))] if correct[2:] else theirs
            shared = sum(a == b for other in others for a, b in zip(correct, other, strict=True))
        else:
            correct = tuple(sorted(correct))
            shared = theirs.count(correct)
        tried.append((shared, places, correct))
        if not shared or is_fixed:
            break
    _, places, correct = min(tried, key=lambda each: each[0])
    order = tuple(options.order[n] for n in places)
    return Options(order, tuple(options.values[n] for n in places), correct)
