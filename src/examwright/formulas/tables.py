"""Data tables: standard sizes and chart readings."""

from collections.abc import Mapping
from dataclasses import dataclass

from examwright.errors import UserError, did_you_mean
from examwright.formulas.units import Unit


@dataclass(frozen=True)
class TableColumn:
    name: str
    label: str  # Markdown
    unit: Unit
    values: tuple[float, ...]


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    columns: Mapping[str, TableColumn]
    note: str = ""  # Markdown, printed under the table
    checked: bool = True  # against the standard that it comes from

    def column(self, name: str) -> TableColumn:
        if name not in self.columns:
            cause = f"Table '{self.name}' has no column '{name}'."
            raise UserError(cause, did_you_mean(name, self.columns))
        return self.columns[name]
