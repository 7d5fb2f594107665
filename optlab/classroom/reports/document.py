"""What a report consists of, whatever its format."""

import io
import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from matplotlib.figure import Figure
from matplotlib.text import Text

from ...core.table import Table
from ...views.drawing.canvas import drawing
from .equations import broken

LANGUAGES = ("en", "ru", "uk")
NUMERAL = re.compile(r"-?\d+([.,]\d+)?(e[+-]\d+)?")
TEXT_WIDTH = 17.0  # centimetres: A4 with margins of 2
_LIST_COMMA = r"(?<=\d),(?= [-−]?\d)|,(?=\\ )"  # in text, and in a formula
_HEAD, _TAIL = 45, 15  # the rows that are printed of a long table
_SMALLEST_FONT, _LARGEST_FONT = 7, 10
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


class Heading(NamedTuple):
    text: str
    level: int


class Paragraph(NamedTuple):
    text: str


class Equation(NamedTuple):
    latex: str


class Grid(NamedTuple):
    caption: str
    rows: list[list[str]]  # the first holds the headings

    @property
    def _widths(self) -> list[int]:
        """Of the columns, in digits, with the gaps between them. Headings wrap at spaces."""
        columns = zip(*self.rows, strict=True)
        return [max(map(len, [*name.split(), *cells])) + 3 for name, *cells in columns]

    @property
    def centimetres(self) -> list[float]:
        widths = self._widths
        return [TEXT_WIDTH * width / sum(widths) for width in widths]

    @property
    def font(self) -> int:
        """The size in points at which the table fits. A digit is about 0.0185 cm wide a point."""
        return max(min(int(TEXT_WIDTH / 0.0185 / sum(self._widths)), _LARGEST_FONT), 5)


class Picture(NamedTuple):
    caption: str
    png: bytes
    width: float  # centimetres


Block = Heading | Paragraph | Equation | Grid | Picture


@dataclass
class Document:
    """Its methods take optlab's own English, and add it in the report's language and notation."""

    title: str
    author: str
    language: str
    decimal: str
    digits: int | None
    blocks: list[Block] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)

    def say(self, phrase: str, *values: Any) -> str:
        text = _translations().get(phrase, {}).get(self.language, phrase)
        return self._numerals(text.format(*values) if values else text, ",")

    def section(self, phrase: str) -> None:
        self.blocks.append(Heading(f"{self._next('section')}. {self.say(phrase)}", 1))

    def paragraph(self, phrase: str, *values: Any) -> None:
        self.blocks.append(Paragraph(self.say(phrase, *values)))

    def equation(self, latex: str) -> None:
        if "..." in latex or len(latex) > 3000:
            return self.paragraph("This formula is too long to print.")
        self.blocks += map(Equation, broken(self._numerals(latex, "{,}")))

    def table(self, caption: str, table: Table) -> None:
        count = len(table)
        is_long = count > _HEAD + _TAIL + 1
        shown = [*range(_HEAD), *range(count - _TAIL, count)] if is_long else range(count)
        table.digits = table.digits if self.digits is None else self.digits
        rows = table._excerpt(lambda text: text.removesuffix("e+00"), shown)
        rows = [[self.say(cell) for cell in row] for row in rows]
        caption = f"{self.say('Table')} {self._next('table')}. {self.say(caption)}"
        if is_long:
            rows.insert(_HEAD + 1, ["…"] * len(rows[0]))
            caption += self.say(" (the first {} and the last {} of {} rows)", _HEAD, _TAIL, count)
        first, *others = _fitted(Grid(caption, rows))
        continued = self.say("Table {}, continued", self.counts["table"])
        self.blocks += [first, *(part._replace(caption=continued) for part in others)]

    def picture(self, caption: str, figure: Figure) -> None:
        with drawing():
            for axis in (axis for ax in figure.axes for axis in (ax.xaxis, ax.yaxis)):
                ticks = [self.say(tick.get_text()) for tick in axis.get_ticklabels()]
                axis.set_ticks(axis.get_ticklocs(), ticks)
            for text in figure.findobj(Text):
                text.set_text(self.say(text.get_text()))
            figure.savefig(png := io.BytesIO(), format="png", dpi=160, bbox_inches="tight")
        caption = f"{self.say('Figure')} {self._next('figure')}. {self.say(caption)}"
        self.blocks.append(
            Picture(caption, png.getvalue(), min(1.9 * figure.get_figwidth(), TEXT_WIDTH))
        )

    def _next(self, kind: str) -> int:
        self.counts[kind] += 1
        return self.counts[kind]

    def _numerals(self, text: str, comma: str) -> str:
        """With decimal commas, a list of numbers is parted by semicolons."""
        if self.decimal == ".":
            return text
        return re.sub(r"(?<=\d)\.(?=\d)", comma, re.sub(_LIST_COMMA, ";", text))


def _fitted(grid: Grid) -> list[Grid]:
    """A table too wide for the page is cut in two, and both halves keep its first column."""
    columns = len(grid.rows[0])
    if grid.font >= _SMALLEST_FONT or columns == 2:
        return [grid]
    cut = columns // 2 + 1 if columns > 3 else 2
    halves = [row[:cut] for row in grid.rows], [row[:1] + row[cut:] for row in grid.rows]
    return [part for rows in halves for part in _fitted(grid._replace(rows=rows))]


def typeset(cell: str) -> str:
    """A table's cell in Unicode: x1 gets its index, and -1.5e-07 becomes −1.5·10⁻⁷."""
    if re.fullmatch(r"[a-z]\d+", cell):
        return cell.translate(_LOWERED)
    if NUMERAL.fullmatch(cell) and "e" in cell:
        mantissa, exponent = cell.split("e")
        cell = f"{mantissa}·10{str(int(exponent)).translate(_RAISED)}"
    return with_minus(cell)


def with_minus(text: str) -> str:
    return re.sub(r"(?<!\w)-(?=\d)", "−", text)


@cache
def _translations() -> dict[str, dict[str, str]]:
    lines = (files(__package__) / "phrases.txt").read_text(encoding="utf-8").splitlines()
    rows = (line.split("|") for line in lines if line and line[0] != "#")
    return {row[0]: dict(zip(LANGUAGES, row[-3:], strict=True)) for row in rows}
