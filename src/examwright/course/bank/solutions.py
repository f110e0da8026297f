"""Solving a template for chosen givens, and listing some of its variants."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from examwright.course.bank.question_bank import Bank
from examwright.errors import UserError
from examwright.questions.model import Template, Value
from examwright.questions.template_file.loader import load_template
from examwright.questions.variants.allocation import Seed, draw_columns
from examwright.questions.variants.chosen_givens import solve_with

MAX_VARIANTS = 1_000_000


@dataclass(frozen=True)
class SolvedVariants:
    """Each given and numeric step by name, with one value for each variant, in its own unit."""

    template: Template
    columns: Mapping[str, Sequence[Value]]
    count: int

    def row(self, index: int) -> dict[str, dict[str, dict[str, Any]]]:
        template = self.template
        return {
            heading: {
                name: {"value": self.columns[name][index], "unit": template.unit_of(name).spelling}
                for name in names
            }
            for heading, names in (("givens", template.givens), ("answers", template.numeric_steps))
        }


def find_template(bank: Bank, name: str) -> Template:
    """The template with this id, or in this file."""
    is_file = Path(name).is_file() or (name.endswith(".toml") and name[:-5] not in bank)
    if is_file and name not in bank:
        return load_template(bank.read_file(Path(name)))
    return bank.template(name if name in bank else name.removesuffix(".toml"))


def solve_template(
    template: Template, givens: Mapping[str, Value], seed: Seed = 0
) -> SolvedVariants:
    values = solve_with(template, givens, seed).values
    return SolvedVariants(template, {name: [value] for name, value in values.items()}, 1)


def list_variants(template: Template, count: int, seed: Seed = None) -> SolvedVariants:
    """`count` different variants, or all that exist if they are fewer."""
    if not 1 <= count <= MAX_VARIANTS:
        raise UserError(f"{count:,} variants cannot be listed.", f"Ask for 1 to {MAX_VARIANTS:,}.")
    columns = {name: each.tolist() for name, each in draw_columns(template, count, seed).items()}
    return SolvedVariants(template, columns, min(map(len, columns.values()), default=count))
