"""Cutting the text of a table into lines, and lines into cells."""

import csv
import re
from dataclasses import dataclass

from kdvcore.files.limits import MOST_VALUES

_NUMERIC_LINE = re.compile(r"""["']?([^\W\d]\w{0,15}["']?(?=.{15}))?[-+−\d.,;|eEdD"'\s]*""")
# Spreadsheets write #N/A and #DIV/0! for missing values: those are no comments.
_COMMENT = re.compile(r"(#(?!N/A|N[VB]\b|[A-Z/0]+[!?])|%|//).*")
# Non-breaking spaces, and the full-width forms of East Asian keyboards.
_PLAIN = {0xA0: " ", 0x202F: " ", **{0xFEE0 + code: chr(code) for code in range(0x21, 0x7F)}}


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]


def content_lines(text: str) -> list[tuple[int, str]]:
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


def looks_numeric(line: str) -> bool:
    """Numbers and separators only; a long row of values may start with a label."""
    return bool(_NUMERIC_LINE.fullmatch(line)) and any(map(str.isdigit, line))


def find_delimiter(numeric: list[str], lines: list[tuple[int, str]]) -> str:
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
    headers = [line for _, line in lines if not looks_numeric(line)]
    before = {line.partition(",")[0] for line in numeric if "," in line}
    could_be_x = len(before) == len(numeric)
    return "," if could_be_x and not (headers and "," not in headers[-1]) else " "


def split_line(line: str, delimiter: str, number: int) -> list[str]:
    if delimiter == " ":
        cells = re.findall(r'"[^"]*"|\S+', line)
    else:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise ValueError(f"line {number}: {error}") from None
    return [cell.strip().strip("\"'").strip() for cell in cells]
