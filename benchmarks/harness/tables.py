"""Markdown tables."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

_NOISE = 1e-9


class Target(NamedTuple):
    """A figure beside what it is compared with. The bounds are on their ratio."""

    figure: str
    measured: float
    beside: float
    most: float | None = None
    least: float | None = None

    @property
    def ratio(self) -> float:
        """Nothing beside nothing is level."""
        if self.beside:
            return self.measured / self.beside
        return self.measured * math.inf if self.measured else 1.0

    def cells(self) -> list[str | float]:
        """Its row. Without a bound or a ratio, nothing is met or missed."""
        target, verdict = "", ""
        if self.most is not None:
            target, met = f"≤ {self.most:.4g}", self.ratio <= self.most + _NOISE
        elif self.least is not None:
            target, met = f"≥ {self.least:.4g}", self.ratio >= self.least - _NOISE
        if target and not math.isnan(self.ratio):
            verdict = "met" if met else "**missed**"
        ratio = "" if math.isnan(self.ratio) else f"{self.ratio:.4f}"
        return [self.figure, self.measured, self.beside, ratio, target, verdict]


def targets(rows: Iterable[Target]) -> str:
    """Each measured ratio beside its target."""
    head = "Figure", "Measured", "Beside", "Ratio", "Target", ""
    return table(head, [row.cells() for row in rows])


def table(head: Sequence[str], rows: Iterable[Sequence[str | float]]) -> str:
    """A table with its columns lined up, and an empty line after it."""
    lines = [list(head), *([_cell(value) for value in row] for row in rows)]
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    text = (" | ".join(map(str.ljust, line, widths)) for line in lines)
    return "".join(f"| {line} |\n" for line in text) + "\n"


def _cell(value: str | float) -> str:
    if isinstance(value, str):
        return value
    if math.isnan(value):
        return ""
    if isinstance(value, int) or abs(value) >= 10_000:
        return f"{value:,.0f}"
    return f"{value:,.1f}" if abs(value) >= 100 else f"{value:.4g}"
