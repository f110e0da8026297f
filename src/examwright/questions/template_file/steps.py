"""Turning a template's [[step]] entries into steps of the four kinds."""

import re
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal

from examwright.errors import UserError, located
from examwright.formulas import tree
from examwright.formulas.formula import Formula, compile_formula
from examwright.formulas.functions import FUNCTIONS, LOOKUPS, ROUNDINGS
from examwright.formulas.latex import default_symbol
from examwright.formulas.parser import parse_quantity
from examwright.formulas.tables import Table
from examwright.formulas.tree import Constant, Lookup, Name, Node, Operation, Search
from examwright.formulas.units import PLAIN, Unit, parse_unit
from examwright.questions.model import (
    FIRST_RULES,
    ChoiceStep,
    Given,
    MatchingStep,
    Mistake,
    NumericStep,
    Option,
    RubricLine,
    Source,
    Step,
    Tolerance,
    WrittenStep,
)
from examwright.questions.template_file.attachments import compile_figure, figure_kit
from examwright.questions.template_file.fileformat import MAX_OPTIONS, OptionEntry, StepEntry
from examwright.questions.template_file.givens import check_name, numeric_units, unit_of
from examwright.questions.template_file.periods import implied_period, stated_period
from examwright.questions.text.wording import Vocabulary, Wording

# The key that makes a step one kind, and the other keys that belong to that kind.
_KINDS = {
    "formula": "says numbers_in unit symbol tolerance period mistake note choices possible",
    "options": "unit several shuffle explanation",
    "pairs": "extra explanation",
    "answer": "rubric sketch lines",
}
_STAYS_LAST = re.compile(r"\W*(none|all|neither|both) of (these|the above|the others|them)\b", re.I)
_LINES_PER_MARK = 2


class StepCompiler:
    """Compiles steps in order, so that each sees only those before it."""

    def __init__(
        self,
        source: Source,
        givens: Mapping[str, Given],
        tables: Mapping[str, Table],
        entries: Sequence[StepEntry],
        tolerance_rules: int,
    ) -> None:
        self._has_first_rules = tolerance_rules == FIRST_RULES
        self._source, self._givens, self._tables = source, givens, tables
        self._printed = {name: given.unit for name, given in givens.items()}
        self._step_names = tuple(entry.name for entry in entries)
        self._steps: dict[str, Step] = {}
        self._results: dict[str, Unit] = {}
        self._counts: set[str] = set()
        self._place = ""

    @property
    def units(self) -> dict[str, Unit]:
        """The unit of every name that a formula may read at this point."""
        return numeric_units(self._givens) | self._results

    def vocabulary(self, *, for_students: bool) -> Vocabulary:
        kit = figure_kit(self._source)
        if for_students:
            return Vocabulary(self._printed, kit=kit, withheld=self._step_names)
        return Vocabulary(self._printed, dict(self._results), kit)

    def compile(self, entry: StepEntry) -> Step:
        self._place = f"step '{entry.name}'"
        with located(place=self._place):
            check_name(entry.name, {**self._givens, **self._steps})
            kind = _kind_of(entry)
            if entry.formula is not None:
                step: Step = self._numeric(entry, entry.formula)
            elif entry.ask is None:
                raise UserError("It asks nothing.", 'Add ask = "..." with the question.')
            else:
                build: dict[str, Callable[[StepEntry, Wording], Step]]
                build = {"options": self._choice, "pairs": self._matching, "answer": self._written}
                step = build[kind](entry, self._words(entry.ask, "ask", for_students=True))
        self._steps[entry.name] = step
        return step

    def _words(self, text: str, key: str, *, for_students: bool = False) -> Wording:
        file, words = (
            self._source.origin or self._source.id,
            self.vocabulary(for_students=for_students),
        )
        return Wording(text.strip(), words, file, f"{self._place}, {key}")

    def _formula(
        self,
        text: str,
        unit: Unit | None,
        numbers_in: Mapping[str, str] | None = None,
        *,
        wrong: bool = False,
    ) -> Formula:
        return compile_formula(text, self.units, unit, self._tables, numbers_in, is_mistake=wrong)

    def _numeric(self, entry: StepEntry, text: str) -> NumericStep:
        unit = unit_of(entry.name, entry.unit)
        formula = self._formula(text, unit, entry.numbers_in)
        mistakes = []
        for number, each in enumerate(entry.mistake, 1):
            with located(place=f"mistake {number}"):
                numbers_in = entry.numbers_in if each.numbers_in is None else each.numbers_in
                wrong = self._formula(each.formula, unit, numbers_in, wrong=True)
            mistakes.append(Mistake(wrong, each.says, each.credit))
        tolerance = _tolerance(entry.tolerance, unit)
        is_count = False
        if tolerance.kind == "automatic" and self._is_discrete(formula.tree, unit):
            tolerance = Tolerance("exact")
            # To shorten what has just been rounded would hide whether that was done right.
            operators = (x.operator for x in tree.walk(formula.tree) if isinstance(x, Operation))
            is_count = unit == PLAIN and set(operators).isdisjoint(ROUNDINGS)
        if tolerance.kind == "exact" and unit == PLAIN and _rounds_to_whole(formula.tree):
            self._counts.add(entry.name)
        ask = self._words(entry.ask, "ask", for_students=True) if entry.ask else None
        self._results[entry.name] = unit
        return NumericStep(
            entry.name,
            entry.says,
            entry.symbol or default_symbol(entry.name),
            formula,
            unit,
            Decimal(bool(ask)) if entry.marks is None else entry.marks,
            ask,
            tolerance,
            tuple(mistakes),
            self._words(entry.note, "note") if entry.note else None,
            entry.choices,
            (entry.possible.low, entry.possible.to),
            self._period(entry, formula),
            tolerance.kind == "exact" and (is_count or bool(formula.tables)),
        )

    def _period(self, entry: StepEntry, formula: Formula) -> float:
        if entry.period is not None:
            return stated_period(entry.period, formula.unit)
        earlier = {x.name: x for x in self._steps.values() if isinstance(x, NumericStep)}
        return 0.0 if self._has_first_rules else implied_period(formula, earlier)

    def _is_discrete(self, node: Node, unit: Unit) -> bool:
        """Whether it gives an adopted size or a count."""
        match node:
            case Lookup(function):
                return LOOKUPS[function].is_discrete
            case Search():
                return node.column is not None
            case Operation("if", (_, *outcomes)) | Operation("min" | "max", outcomes):
                return all(isinstance(x, Constant) or self._is_discrete(x, unit) for x in outcomes)
            case Operation(operator) if operator in FUNCTIONS and FUNCTIONS[operator].is_discrete:
                return True
        return unit == PLAIN and bool(tree.free_names(node)) and self._is_count(node)

    def _is_count(self, node: Node) -> bool:
        match node:
            case Name(name):
                return name in self._counts
            case Constant(value):
                return value.is_integer()
            case Operation("+" | "-" | "*", operands):
                return all(map(self._is_count, operands))
        return False

    def _choice(self, entry: StepEntry, ask: Wording) -> ChoiceStep:
        unit = parse_unit(entry.unit)
        options = []
        for number, each in enumerate(entry.options or [], 1):
            with located(place=f"option {number}"):
                options.append(self._option(each, unit))
        texts = [" ".join(each.text.text.split()) for each in options if each.text]
        if repeated := next((text for text in texts if texts.count(text) > 1), None):
            raise UserError(f"The option '{repeated[:60]}' stands twice.", "Reword one of them.")
        right = sum(each.correct is True for each in options)
        if all(each.correct is False for each in options):
            raise UserError("No option is right.", 'Mark one: { text = "...", correct = true }.')
        if right > 1 and entry.several is False:
            raise UserError("Several options are right.", "Mark only one, or set several = true.")
        several = bool(entry.several or right > 1)
        marks, why = _marks(entry), self._explanation(entry)
        return ChoiceStep(entry.name, ask, marks, tuple(options), unit, several, entry.shuffle, why)

    def _option(self, entry: OptionEntry, unit: Unit) -> Option:
        if bool(entry.text and entry.text.strip()) == (entry.formula is not None):
            raise UserError("It needs a text or a formula.", "Give it one of the two.")
        correct, text = entry.correct, entry.formula
        stays_last = bool(_STAYS_LAST.match(entry.text or ""))
        return Option(
            self._words(entry.text, "options") if entry.text else None,
            None if text is None else self._formula(text, unit, wrong=correct is False),
            self._formula(correct, None) if isinstance(correct, str) else correct,
            entry.says,
            stays_last if entry.last is None else entry.last,
        )

    def _matching(self, entry: StepEntry, ask: Wording) -> MatchingStep:
        left, matched = zip(*(entry.pairs or []), strict=True)
        right = list(dict.fromkeys([*matched, *entry.extra]))
        if len(set(left)) < len(left):
            raise UserError("Two pairs begin alike.", "Give each its own left-hand entry.")
        if not 2 <= len(right) <= MAX_OPTIONS:
            cause = f"The right-hand list needs 2 to {MAX_OPTIONS} different entries."
            raise UserError(cause, "Change pairs or extra.")
        return MatchingStep(
            entry.name,
            ask,
            _marks(entry),
            tuple(self._words(text, "pairs") for text in left),
            tuple(self._words(text, "pairs") for text in right),
            tuple(right.index(text) for text in matched),
            self._explanation(entry),
        )

    def _explanation(self, entry: StepEntry) -> Wording | None:
        return self._words(entry.explanation, "explanation") if entry.explanation else None

    def _written(self, entry: StepEntry, ask: Wording) -> WrittenStep:
        rubric = [RubricLine(line.says, line.marks) for line in entry.rubric]
        rubric = rubric or [RubricLine("Agrees with the model answer.", _marks(entry))]
        marks = sum((line.marks for line in rubric), Decimal(0))
        if entry.marks not in (None, marks):
            cause = f"It has {entry.marks} marks but its rubric adds up to {marks}."
            raise UserError(cause, "Make them agree, or leave marks out.")
        words = self.vocabulary(for_students=False)
        sketches = tuple(compile_figure(x, self._source, words, "sketch") for x in entry.sketch)
        lines = min(int(marks * _LINES_PER_MARK) + 1, 30) if entry.lines is None else entry.lines
        answer = self._words(entry.answer or "", "answer")
        return WrittenStep(entry.name, ask, marks, answer, tuple(rubric), sketches, lines)


def _rounds_to_whole(node: Node) -> bool:
    if isinstance(node, Operation) and node.operator in ROUNDINGS:
        return all((tree.constant(each) or 0.5).is_integer() for each in node.operands[1:])
    return not isinstance(node, Lookup | Search)


def _marks(entry: StepEntry) -> Decimal:
    return Decimal(1) if entry.marks is None else entry.marks


def _kind_of(entry: StepEntry) -> str:
    kinds = [key for key in _KINDS if getattr(entry, key) is not None]
    if len(kinds) != 1:
        mend = "Give it just one of formula, options, pairs (to match) or answer (if written)."
        raise UserError("It is not clear what kind of step this is.", mend)
    allowed = {"name", "ask", "marks", kinds[0], *_KINDS[kinds[0]].split()}
    if stray := sorted(entry.model_fields_set - allowed):
        raise UserError(f"'{stray[0]}' does not go with '{kinds[0]}'.", "Remove it.")
    return kinds[0]


def _tolerance(text: str | None, unit: Unit) -> Tolerance:
    if text is None or text == "automatic":
        return Tolerance("automatic")
    if text == "exact":
        return Tolerance("exact")
    mend = f"""Write "exact", a share like "2%" or an amount like "0.5 {unit.spelling}"."""
    try:
        amount = parse_quantity(text.removeprefix("±"))
    except UserError:
        raise UserError(f"The tolerance '{text[:40]}' cannot be read.", mend) from None
    if amount.value < 0:
        raise UserError("The tolerance is negative.", mend)
    if amount.value == 0:
        return Tolerance("exact")
    if amount.unit.spelling == "%":
        return Tolerance("relative", amount.value / 100)
    if amount.unit.dimension != unit.dimension or (amount.unit == PLAIN) != (unit == PLAIN):
        raise UserError(f"The tolerance '{text}' does not suit the step's unit.", mend)
    return Tolerance("absolute", amount.value * amount.unit.scale / unit.scale)
