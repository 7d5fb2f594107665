"""Checks a hand calculation against a run's table, cell by cell."""

import math
import re
from numbers import Real

import numpy as np

from ...core.formatting import counted
from ..feedback import Feedback, not_attempted
from .advice import advice
from .cells import BLANK, UNDEFINED, UNFILLED, is_cell, number_in, spelling
from .key import COUNTER, Key, Quantity
from .pasted import lines_of
from .reading import Reading, Row, best_reading
from .rounding import Rounding
from .sheet import Sheet, sheet_of


def check_table(rows: object, result: object) -> Feedback:
    """Compare your own table with the one of `result`, and name the first wrong cell.

    `rows` is a list of rows, text pasted from anywhere, a data frame or a file's path. The first
    few rows are enough, and rounding is allowed for. A column is known by its header or by its
    values; the message opens with any that was not checked. `result` is a Result, or a Table.
    """
    key = Key(result)
    sheet = sheet_of(lines_of(rows, key.words), key)
    if _is_untouched(sheet, key):
        return not_attempted("Complete the exercise, and run the cell again.")
    if not any(sheet.rows):
        return Feedback(False, f"No row could be read. The first line is {sheet.unread[0]!r:.80}.")
    reading = best_reading(sheet, key)
    if not reading.columns:
        text = f"No column was recognised. Ours are {', '.join(key.columns):.200}."
        return Feedback(False, f"{text}\nHead yours so, and a wrong first row can be shown too.")
    check = _Check(reading)
    fault = check.first_fault()
    skipped = _listed("Not checked", check.skipped())
    cells = "Every cell that was checked" if skipped else "Every cell"
    rest = f" of the {key.length:,}" if len(reading.rows) < key.length else ""
    verdict = fault or f"{cells} is right, in {counted(len(reading.rows), 'row')}{rest}."
    columns = [(j, q) for j, q in sorted(reading.columns.items()) if q.name != COUNTER.name]
    guesses = [f"{_title(reading, j)} as {q}" for j, q in columns if j in reading.guessed]
    guessed = _listed("Read by their values", guesses)
    if reading.key is not key:
        ours = ", ".join(map(str, reading.key.chosen[:4]))
        guessed.append(f"Your table is read as our rows {ours} and so on.")
    return Feedback(not fault, "\n".join([*skipped, verdict, *guessed]))


def _is_untouched(sheet: Sheet, key: Key) -> bool:
    """Whether nothing is filled in but the labels that an exercise gives, such as k."""
    header, rows = sheet.headers[0], [row for row in sheet.rows if row]
    if header:
        first = COUNTER if key.has_k else Quantity(key.columns[0])
        has_labels = len(header) > 1 and key.named(header[0]) in (first, None)
    else:
        are_counted = all(row[1:] and row[0].isdigit() for row in rows)
        has_labels = len(key.columns) > 1 and (are_counted or not key.result)
    cells = [cell for row in rows for cell in (row[1:] if has_labels else row)]
    return not sheet.unread and all(UNFILLED.fullmatch(cell) or not cell for cell in cells)


class _Check:
    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        key = self.key = reading.key
        self.right = self.unfilled = 0
        self.unchecked: list[str] = []  # single cells
        self.rounding = Rounding(reading)
        self.signs = {j for _, cells in reading.rows for j, cell in enumerate(cells) if cell == "+"}
        # In the order of computing: by rows, and in a row as in our own table.
        order = {name: i for i, name in enumerate(key.columns)}
        ranks = {j: (q.shift, order.get(q.name, len(order))) for j, q in reading.columns.items()}
        self.places = sorted(ranks, key=ranks.__getitem__)
        lengths = sorted(len(row.cells) for row in reading.rows)
        self.width = max([len(reading.header) or len(key.columns) + 1, *lengths[:-1]])

    def first_fault(self) -> str | None:
        last = -math.inf
        for i, row in enumerate(self.reading.rows):
            fault = " does not follow the row above it." if row.k <= last else self._fault_in(row)
            if fault:
                j = self.reading.counter
                label = "" if j is None else f" (k = {row.cell(j):.10})"
                return f"Row {i + 1} of your table{label}{fault}"
            last = row.k
        for line in self.reading.unread:
            numbers = re.findall(r"(?<![\w.,])\d[\d.,]*", line)
            if len(numbers) >= max(len(self.places), 3) and "=" not in line:
                return f"No cell is wrong so far, but this row could not be read: {line!r:.80}."
        if self.unfilled:
            left = counted(self.unfilled, "cell")
            return f"No cell is wrong so far, but you have {left} still to fill in."
        return None if self.right else "No cell is wrong so far, but you have nothing to check."

    def _fault_in(self, row: Row) -> str | None:
        if row.k >= self.key.end:
            ends = "our run ends there" if self.key.result else "there are no more"
            return f" is one too many: those above are right, and {ends}."
        if any(map(number_in, row.cells[self.width :])):
            names = ", ".join(self.reading.header or self.key.columns)
            return f" has more cells than the columns {names:.200}."
        for j in self.places:
            quantity = self.reading.columns[j]
            cell = "<0" if row.cell(j) == "-" and j in self.signs else row.cell(j)
            if BLANK.fullmatch(cell) or (cell == "..." and quantity.name not in self.key.columns):
                continue
            exact = self.key.at(quantity, row.k)
            is_text = any(map(str.isalpha, cell)) and not is_cell(cell, self.key.words)
            may_be_remark = isinstance(exact, str) or j in self.reading.guessed
            if UNFILLED.fullmatch(cell):
                self.unfilled += 1
            elif exact is None:
                if number_in(cell):
                    self.unchecked.append(f"{cell:.20}, where our table has none")
            elif self._agrees(cell, quantity, row.k):
                self.right += 1
            elif is_text and self.key.result and may_be_remark:
                self.unchecked.append(repr(cell[:20]))
            else:
                return ": " + advice(self.key, quantity, row.k, cell)
        return None

    def _agrees(self, cell: str, quantity: Quantity, k: int) -> bool:
        exact, written = self.key.at(quantity, k), number_in(cell)
        if isinstance(exact, bool | np.bool_):
            return cell.lower() in (("yes", "true") if exact else ("no", "false"))
        if not isinstance(exact, Real):
            word, own = spelling(str(exact)).lstrip("'"), spelling(cell)
            return own == word or (len(own) >= 3 and word.isalpha() and word.startswith(own))
        if not math.isfinite(exact) or not written:
            return not math.isfinite(exact) and bool(UNDEFINED.fullmatch(cell))
        return self.rounding.allows(written, quantity, k)

    def skipped(self) -> list[str]:
        reading = self.reading
        filled = {j for row in reading.rows for j, cell in enumerate(row.cells) if cell.strip(".")}
        columns = [_title(reading, j) for j in sorted(filled - {reading.counter, *reading.columns})]
        lines = [f"the line {line!r:.50}" for line in reading.unread]
        return columns + lines + [f"the cell {cell}" for cell in self.unchecked]


def _title(reading: Reading, j: int) -> str:
    name = reading.name(j).replace("¦", "|")
    return repr(name[:30]) if name else f"column {j + 1}"


def _listed(title: str, parts: list[str]) -> list[str]:
    """One line of the message, or none."""
    more = f"; and {len(parts) - 12:,} more" if parts[12:] else ""
    return [f"{title}: {'; '.join(parts[:12])}{more}."] if parts else []
