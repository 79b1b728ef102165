"""Choosing the columns x and u of a table, however it was saved."""

import re
import reprlib
from collections import Counter
from typing import NoReturn

from kdvcore.files.limits import FEWEST_VALUES, MOST_VALUES
from kdvcore.files.rows import Row, content_lines, find_delimiter, looks_numeric, split_line
from kdvcore.files.spelling import MISSING, NUMBER, Cell, decimal_mark, number_cell, python_spelling
from kdvcore.schemes import SCHEMES

# After u come the headings of our own exports, so that one run can start where another ended.
_NAMES_OF_U = ("u", "exp2", *SCHEMES)


def read_columns(text: str) -> tuple[list[list[Cell]], list[str]]:
    """The column u, or the columns x and u; and notes on what was passed over.

    Raises `ValueError` with the line of any fault.
    """
    lines = content_lines(text)
    numeric = [line for _, line in lines if looks_numeric(line)]
    delimiter = find_delimiter(numeric or [line for _, line in lines[-FEWEST_VALUES:]], lines)
    rows = [Row(number, split_line(line, delimiter, number)) for number, line in lines]
    rows = _named_columns([row for row in rows if any(row.cells)])
    mark = decimal_mark([cell for row in rows for cell in row.cells if "," in cell or "." in cell])

    first = next((i for i, row in enumerate(rows) if _is_data(row, mark)), None)
    if first is None:
        _refuse_as_textual(lines)
    header, rows = rows[:first][-1:], rows[first:]
    _check_header(header, rows[0], mark)
    if len(rows) <= 2 and len(rows[0].cells) >= FEWEST_VALUES:
        columns = [_along_row(row, mark) for row in rows]
    else:
        columns = _down_columns(rows, header, mark)
    if len({len(column) for column in columns}) > 1:
        raise ValueError(f"line {rows[-1].line}: the rows x and u differ in length")
    if not FEWEST_VALUES <= len(columns[0]) <= MOST_VALUES:
        raise ValueError(
            f"a profile needs from {FEWEST_VALUES} to {MOST_VALUES} values, not {len(columns[0])}"
        )
    return columns, _passed_over(columns[0], header, lines) if len(columns) == 1 else []


def _passed_over(column: list[Cell], header: list[Row], lines: list[tuple[int, str]]) -> list[str]:
    """Without x, a lost value would shift the rest unseen."""
    for number, line in lines:
        if line.strip() == '""' and number < column[-1].line:  # How CSV writers spell a gap.
            raise ValueError(f"line {number}: a value is missing")
    notes = [
        f"Line {row.line} was taken for a header."
        for row in header
        if re.search(r"\d[.,]\d", " ".join(row.cells))
    ]
    if column[-1].line - column[0].line >= len(column):
        notes.append("Lines without a value inside the column were skipped.")
    return notes


def _named_columns(rows: list[Row]) -> list[Row]:
    """Under a header that names x and u, those two columns alone, in that order."""
    for position, header in enumerate(rows[:100]):
        names = [cell.lower() for cell in header.cells]
        # A title or a header with units may have more parts than the rows: it names no columns.
        u = next((name for name in _NAMES_OF_U if name in names), None)
        if "x" in names and u and len(names) <= len(rows[-1].cells):
            kept = []
            for row in rows[position:]:
                cells = row.cells + [""] * len(names)
                surplus = [cell for cell in row.cells[len(names) :] if cell]
                kept.append(
                    Row(row.line, [cells[names.index(name)] for name in ("x", u)] + surplus)
                )
            return kept
    return rows


def _refuse_as_textual(lines: list[tuple[int, str]]) -> NoReturn:
    for number, line in lines[::-1]:
        for word in re.split(r"""[\s,;"]+""", line):
            if word and not NUMBER.fullmatch(word):
                raise ValueError(f"line {number}: {reprlib.repr(word)} is not a number")
    raise ValueError("the file holds no numbers")


def _is_data(row: Row, mark: str) -> bool:
    filled = [cell for cell in row.cells if cell]
    numbers = sum(python_spelling(cell, mark) is not None for cell in filled)
    return numbers == len(filled) or numbers >= max(FEWEST_VALUES, len(filled) / 2)


def _check_header(header: list[Row], first: Row, mark: str) -> None:
    """A first row of data with a fault in it must not pass for a header."""
    for row in header:
        filled = [cell for cell in row.cells if cell]
        alike = len(filled) == sum(map(bool, first.cells))
        if alike and any(MISSING.fullmatch(c) for c in filled):
            for cell in filled:
                number_cell(cell, row.line, mark)


def _along_row(row: Row, mark: str) -> list[Cell]:
    filled = [index for index, cell in enumerate(row.cells) if cell]
    cells = row.cells[filled[0] : filled[-1] + 1]
    labelled = cells[0][0].isalpha() and not MISSING.fullmatch(cells[0])
    return [number_cell(cell, row.line, mark) for cell in cells[labelled:]]


def _down_columns(rows: list[Row], header: list[Row], mark: str) -> list[list[Cell]]:
    used = Counter(index for row in rows for index, cell in enumerate(row.cells) if cell)
    indices = sorted(index for index, count in used.items() if count > len(rows) / 4)
    for row in rows:
        if any(cell and index not in indices for index, cell in enumerate(row.cells)):
            for text in filter(None, row.cells):
                number_cell(text, row.line, mark)
            raise ValueError(f"line {row.line}: it has more values than the other lines")

    names = dict(enumerate(name.lower() for row in header for name in row.cells))
    if len(indices) > 1 and names.get(0) == "" and _counts_rows(rows):  # As pandas and R write.
        indices = indices[1:]
    if len(indices) > 2:
        raise ValueError(
            f"line {rows[0].line}: there are {len(indices)} columns; "
            "give one (u) or two (x, u), or head the two to use with x and u"
        )
    if not indices or [names.get(index) for index in indices] == ["x"]:
        raise ValueError(f"line {rows[0].line}: there is no column of values u")
    table = [
        [number_cell(row.cells[i] if i < len(row.cells) else "", row.line, mark) for i in indices]
        for row in rows
    ]
    return [list(column) for column in zip(*table, strict=True)]


def _counts_rows(rows: list[Row]) -> bool:
    found = [row.cells[0] for row in rows]
    return any(found == [str(n + base) for n in range(len(rows))] for base in (0, 1))
