"""Iteration tables, and their exports."""

import csv
import io
import math
import numbers
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError
from . import markup
from .arguments import choice, whole
from .words import decimals

if TYPE_CHECKING:
    from .result import Result

_HEAD, _TAIL, _WIDEST = 22, 8, 16  # what a notebook shows of a long or wide table
_SPELT_OUT = 3  # vectors other than x get columns up to this length
_HEADINGS = {"fx": "f(x)", "gx": "g(x)", "dgx": "g′(x)", "gradient": "g", "direction": "d"}
_HEADINGS |= {"length": "t", "gradient_norm": "‖g‖", "damping": "λ", "ga": "g(a)", "gb": "g(b)"}


class Table:
    """Rows under named columns. It shows in a notebook, and each `to_…` method returns text.

    `digits` is the number of decimals, and `decimal` is "." or ",". Both can be given here or
    to an export.
    """

    def __init__(
        self,
        columns: Iterable[str],
        rows: Iterable[Sequence[Any]],
        *,
        title: str = "",
        digits: int = 4,
        decimal: str = ".",
    ) -> None:
        self.columns = tuple(map(str, columns))
        self.rows: Sequence[Sequence[Any]] = rows if isinstance(rows, _Rows) else self._whole(rows)
        self.title, self.digits, self.decimal = str(title), digits, decimal
        self._formatter(None, None)

    def _whole(self, rows: Iterable[Sequence[Any]]) -> list[tuple[Any, ...]]:
        listed = [tuple(row) for row in rows]
        if any(len(row) != len(self.columns) for row in listed):
            raise InputError(f"Each of the rows needs {len(self.columns)} cells, one a column.")
        return listed

    def __len__(self) -> int:
        return len(self.rows)

    def to_markdown(self, digits: int | None = None, decimal: str | None = None) -> str:
        head = [markup.markdown(name) for name in self.columns]
        lines = [head, ["---:"] * len(head), *self._cells(digits, decimal, markup.markdown)]
        title = f"**{markup.markdown(self.title)}**\n\n" if self.title else ""
        return title + "".join(f"| {' | '.join(line)} |\n" for line in lines)

    def to_csv(self, digits: int | None = None, decimal: str | None = None) -> str:
        """With decimal commas the cells are parted by semicolons, as spreadsheets expect."""
        out, delimiter = io.StringIO(), ";" if (decimal or self.decimal) == "," else ","
        writer = csv.writer(out, delimiter=delimiter, lineterminator="\n")
        writer.writerow(map(markup.spreadsheet, self.columns))
        writer.writerows(self._cells(digits, decimal, markup.spreadsheet))
        return out.getvalue()

    def to_latex(self, digits: int | None = None, decimal: str | None = None) -> str:
        """A `tabular` that needs no package."""
        head = " & ".join(map(markup.latex_heading, self.columns))
        rows = self._cells(digits, decimal, markup.latex, markup.latex_number)
        body = "".join(" & ".join(row) + " \\\\\n" for row in rows)
        title = f"{markup.latex(self.title)}\\par\\nopagebreak\n" if self.title else ""
        return (
            f"{title}\\begin{{tabular}}{{{'r' * len(self.columns)}}}\n\\hline\n{head} \\\\\n"
            f"\\hline\n{body}\\hline\n\\end{{tabular}}\n"
        )

    def to_html(self, digits: int | None = None, decimal: str | None = None) -> str:
        return self._html(self.columns, self._cells(digits, decimal, markup.html))

    def _repr_html_(self) -> str:
        head, *rows = self._excerpt(markup.html)
        return self._html(head, rows)

    def __repr__(self) -> str:
        lines = self._excerpt(str)
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        text = ("  ".join(map(str.rjust, line, widths)).rstrip() for line in lines)
        return "\n".join([self.title, *text] if self.title else text)

    def _html(
        self, columns: Sequence[str], rows: Iterable[Sequence[str]], marked: int | None = None
    ) -> str:
        head = "".join(f"<th>{markup.html(name)}</th>" for name in columns)
        body = "".join(
            ('<tr class="current">' if i == marked else "<tr>")
            + f"<td>{'</td><td>'.join(row)}</td></tr>\n"
            for i, row in enumerate(rows)
        )
        caption = f"<caption>{markup.html(self.title)}</caption>" if self.title else ""
        return (
            f'<table class="tex2jax_ignore mathjax_ignore">{caption}'
            f"<thead><tr>{head}</tr></thead>\n<tbody>{body}</tbody></table>"
        )

    def _excerpt(
        self, text: Callable[[str], str], rows: Sequence[int] | None = None
    ) -> list[list[str]]:
        """The column names, then the given rows or the head and tail, as text."""
        count = len(self.rows)
        cut = rows is None and count > _HEAD + _TAIL + 1
        if rows is None:
            rows = [*range(_HEAD), *range(count - _TAIL, count)] if cut else range(count)
        lines = [list(self.columns), *self._cells(None, None, text, rows=rows)]
        if cut:
            lines.insert(_HEAD + 1, ["…"] * len(self.columns))
        if len(self.columns) > _WIDEST:
            lines = [[*line[:7], "…", *line[-6:]] for line in lines]
        return lines

    def _cells(
        self,
        digits: int | None,
        decimal: str | None,
        text: Callable[[str], str],
        numeral: Callable[[str], str] = str,
        rows: Iterable[int] | None = None,
    ) -> Iterator[list[str]]:
        """Each row as strings. Words pass through `text`, and numbers through `numeral`."""
        write = self._formatter(digits, decimal)

        def cell(value: Any) -> str:
            if isinstance(value, bool | np.bool_):
                return "yes" if value else "no"
            if isinstance(value, float | numbers.Real):
                return numeral(write(value)) if math.isfinite(value) else "undefined"
            if isinstance(value, np.ndarray | tuple | list):
                parting = "; " if (decimal or self.decimal) == "," else ", "
                return f"({parting.join(map(cell, value))})"
            return "" if value is None else text(str(value))

        chosen = range(len(self.rows)) if rows is None else rows
        return ([cell(value) for value in self.rows[i]] for i in chosen)

    def _formatter(self, digits: int | None, decimal: str | None) -> Callable[[Any], str]:
        places = whole(self.digits if digits is None else digits, "digits", 0)
        mark = choice(self.decimal if decimal is None else decimal, "decimal", (".", ","))
        if places > 30:
            raise InputError(f"digits must be at most 30, but it is {places}.")

        def write(value: Any) -> str:
            if isinstance(value, int | np.integer):
                return str(value)
            if value == 0 or 10.0**-places <= abs(value) < 1e11:
                return f"{value + 0.0:.{places}f}".replace(".", mark)
            return f"{value:.{min(places, 3)}e}".replace(".", mark)  # not a row of zeros

        return write


class _Rows(Sequence[tuple[Any, ...]]):
    """A run's rows, each built when it is read: a run may have 100,000."""

    def __init__(self, steps: Sequence[Any], sources: list[tuple[str, int | None]]) -> None:
        self.steps, self.sources = steps, sources  # a column is an attribute, or one entry of it

    def __len__(self) -> int:
        return len(self.steps)

    def __getitem__(self, index: Any) -> Any:
        k = range(len(self.steps))[index]
        if isinstance(k, range):
            return [self[i] for i in k]
        values = ((getattr(self.steps[k], name, None), entry) for name, entry in self.sources)
        return (k, *(v if entry is None or v is None else float(v[entry]) for v, entry in values))


def table(
    result: "Result",
    *,
    digits: int | None = None,
    decimal: str = ".",
    notes: bool = False,
    title: str = "",
) -> Table:
    """A run's iteration table, one row a step. By default it has the digits that eps needs."""
    if not hasattr(result, "steps"):
        raise InputError("result must be what a method returned: table(golden_section(f, a, b)).")
    problem, kinds = result._problem, {type(step): step for step in result.steps}
    samples: dict[str, Any] = {}
    for kind in sorted(kinds, key=lambda kind: -len(kind._columns)):
        for name in kind._columns:
            samples.setdefault(name, getattr(kinds[kind], name))

    sources: dict[tuple[str, int | None], str] = {}
    for name, sample in samples.items():
        heading = _HEADINGS.get(name, name)
        if np.ndim(sample) == 0:
            sources[name, None] = heading
        elif name == "x":
            sources |= {(name, i): variable for i, variable in enumerate(problem.names)}
        elif np.ndim(sample) == 1 and len(sample) <= _SPELT_OUT:
            sources |= {(name, i): f"{heading}{i + 1}" for i in range(len(sample))}
    if notes:
        sources["note", None] = "note"
    rows = _Rows(result.steps, list(sources))
    digits = decimals(10 * problem.eps) if digits is None else digits
    return Table(["k", *sources.values()], rows, title=title, digits=digits, decimal=decimal)
