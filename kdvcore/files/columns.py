"""From the text of a table, however it was saved, to its columns of numbers."""

import csv
import math
import re
import reprlib
from collections import Counter
from dataclasses import dataclass
from typing import NoReturn

from kdvcore.problem.initial import PROFILE
from kdvcore.schemes import SCHEMES

FEWEST_VALUES, MOST_VALUES = PROFILE.fewest, PROFILE.most
# After u come the headings of our own exports, so that one run can start where another ended.
_NAMES_OF_U = ("u", "exp2", *SCHEMES)

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_NUMERIC_LINE = re.compile(r"""["']?([^\W\d]\w{0,15}["']?(?=.{15}))?[-+−\d.,;|eEdD"'\s]*""")
# Spreadsheets write #N/A and #DIV/0! for missing values: those are no comments.
_COMMENT = re.compile(r"(#(?!N/A|N[VB]\b|[A-Z/0]+[!?])|%|//).*")
_MISSING = re.compile(
    r"[-+]?(nan|inf|infinity|n/?a|null|none|#.*|[-+.,]*\d[-+.,\de]*)", re.IGNORECASE
)
# Non-breaking spaces, and the full-width forms of East Asian keyboards.
_PLAIN = {0xA0: " ", 0x202F: " ", **{0xFEE0 + code: chr(code) for code in range(0x21, 0x7F)}}
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}([,' ’]\d{3})+(\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}([.' ’]\d{3})+(,\d*)?"),
}


@dataclass(frozen=True)
class Cell:
    line: int
    text: str
    """A number in Python's spelling."""


@dataclass(frozen=True)
class _Row:
    line: int
    cells: list[str]


def read_columns(text: str) -> tuple[list[list[Cell]], list[str]]:
    """The column u, or the columns x and u; and notes on what was passed over.

    Raises `ValueError` with the line of any fault.
    """
    lines = _content_lines(text)
    numeric = [line for _, line in lines if _looks_numeric(line)]
    delimiter = _delimiter(numeric or [line for _, line in lines[-FEWEST_VALUES:]], lines)
    rows = [_Row(number, _split(line, delimiter, number)) for number, line in lines]
    rows = _named_columns([row for row in rows if any(row.cells)])
    mark = _decimal_mark([cell for row in rows for cell in row.cells if "," in cell or "." in cell])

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


def _passed_over(column: list[Cell], header: list[_Row], lines: list[tuple[int, str]]) -> list[str]:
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


def _named_columns(rows: list[_Row]) -> list[_Row]:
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
                    _Row(row.line, [cells[names.index(name)] for name in ("x", u)] + surplus)
                )
            return kept
    return rows


def _content_lines(text: str) -> list[tuple[int, str]]:
    lines = []
    for number, line in enumerate(re.split(r"\r*\n|\r", text.translate(_PLAIN)), start=1):
        comment = _COMMENT.search(line)
        if comment and not line[: comment.start()].strip(" \t\"'"):
            continue
        if comment and line[comment.start() - 1].isspace() and line[comment.start()] != "%":
            line = line[: comment.start()]
        if line.strip():
            lines.append((number, line))
        if len(lines) > 2 * MOST_VALUES:
            raise ValueError(f"a profile may have at most {MOST_VALUES} values")
    return lines


def _looks_numeric(line: str) -> bool:
    """Numbers and separators only; a long row of values may start with a label."""
    return bool(_NUMERIC_LINE.fullmatch(line)) and any(map(str.isdigit, line))


def _refuse_as_textual(lines: list[tuple[int, str]]) -> NoReturn:
    for number, line in lines[::-1]:
        for word in re.split(r"""[\s,;"]+""", line):
            if word and not _NUMBER.fullmatch(word):
                raise ValueError(f"line {number}: {reprlib.repr(word)} is not a number")
    raise ValueError("the file holds no numbers")


def _delimiter(numeric: list[str], lines: list[tuple[int, str]]) -> str:
    """The separator; " " stands for any run of white space."""
    sample = "\n".join(line.strip() for line in numeric)
    unquoted = re.sub(r'"[^"\n]*"', "0.0", sample)
    for delimiter in ";|":
        if delimiter in unquoted:
            return delimiter
    if re.search(r"^,|,\s|,$|\s,", unquoted, re.MULTILINE):
        return ","
    if "\t" in unquoted:
        return "\t"
    if "," not in unquoted or re.search(r",\S* +\S|\S +\S*,", unquoted):
        return " "
    if "." in unquoted or re.search(r",[^\n]*,|,[-+−]", unquoted):
        return ","
    # Lines like 0,25 hold one number with a decimal comma, or two whole numbers.
    headers = [line for _, line in lines if not _looks_numeric(line)]
    before = {line.partition(",")[0] for line in numeric if "," in line}
    could_be_x = len(before) == len(numeric)
    return "," if could_be_x and not (headers and "," not in headers[-1]) else " "


def _split(line: str, delimiter: str, number: int) -> list[str]:
    if delimiter == " ":
        cells = re.findall(r'"[^"]*"|\S+', line)
    else:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise ValueError(f"line {number}: {error}") from None
    return [cell.strip().strip("\"'").strip() for cell in cells]


def _decimal_mark(cells: list[str]) -> str:
    """The mark under which more cells are numbers. In 1,234 alone, the comma is the mark."""
    counts = {mark: sum(_spelled(cell, mark) is not None for cell in cells) for mark in ".,"}
    if counts["."] != counts[","]:
        return max(counts, key=lambda mark: counts[mark])
    return "," if any("," in cell and _spelled(cell, ",") for cell in cells) else "."


def _spelled(cell: str, mark: str) -> str | None:
    """The cell in Python's spelling, if it is a number."""
    cell = cell.replace("−", "-").replace("D", "e").replace("d", "e")
    if _GROUPED[mark].fullmatch(cell):
        cell = re.sub(rf"[^-+\d{mark}]", "", cell)
    if mark == ",":
        cell = "" if "." in cell else cell.replace(",", ".")
    return cell if _NUMBER.fullmatch(cell) else None


def _is_data(row: _Row, mark: str) -> bool:
    filled = [cell for cell in row.cells if cell]
    numbers = sum(_spelled(cell, mark) is not None for cell in filled)
    return numbers == len(filled) or numbers >= max(FEWEST_VALUES, len(filled) / 2)


def _check_header(header: list[_Row], first: _Row, mark: str) -> None:
    """A first row of data with a fault in it must not pass for a header."""
    for row in header:
        filled = [cell for cell in row.cells if cell]
        alike = len(filled) == sum(map(bool, first.cells))
        if alike and any(_MISSING.fullmatch(c) for c in filled):
            for cell in filled:
                _cell(cell, row.line, mark)


def _cell(text: str, line: int, mark: str) -> Cell:
    if not text:
        raise ValueError(f"line {line}: a value is missing")
    spelled = _spelled(text, mark)
    if spelled is None or not math.isfinite(float(spelled)):
        raise ValueError(f"line {line}: {reprlib.repr(text)} is not a number")
    return Cell(line, spelled)


def _along_row(row: _Row, mark: str) -> list[Cell]:
    filled = [index for index, cell in enumerate(row.cells) if cell]
    cells = row.cells[filled[0] : filled[-1] + 1]
    labelled = cells[0][0].isalpha() and not _MISSING.fullmatch(cells[0])
    return [_cell(cell, row.line, mark) for cell in cells[labelled:]]


def _down_columns(rows: list[_Row], header: list[_Row], mark: str) -> list[list[Cell]]:
    used = Counter(index for row in rows for index, cell in enumerate(row.cells) if cell)
    indices = sorted(index for index, count in used.items() if count > len(rows) / 4)
    for row in rows:
        if any(cell and index not in indices for index, cell in enumerate(row.cells)):
            for text in filter(None, row.cells):
                _cell(text, row.line, mark)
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
        [_cell(row.cells[i] if i < len(row.cells) else "", row.line, mark) for i in indices]
        for row in rows
    ]
    return [list(column) for column in zip(*table, strict=True)]


def _counts_rows(rows: list[_Row]) -> bool:
    found = [row.cells[0] for row in rows]
    return any(found == [str(n + base) for n in range(len(rows))] for base in (0, 1))
