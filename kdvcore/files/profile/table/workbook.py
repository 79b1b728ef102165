"""An .xlsx workbook as the text of a table, with a line for each row of its sheet."""

import warnings
import zipfile
from io import BytesIO
from typing import Any

from kdvcore.files.profile import limits
from kdvcore.files.profile.arrays.stored import reporting_damage


def is_workbook(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in content


def workbook_text(content: bytes) -> str:
    """Formulas give the values that were saved with them. No link is followed."""
    import openpyxl  # Slow to import, and seldom needed.

    with reporting_damage(".xlsx"):
        members = zipfile.ZipFile(BytesIO(content)).infolist()
    limits.check_unpacked(sum(member.file_size for member in members))
    if any(member.compress_type > zipfile.ZIP_DEFLATED for member in members):
        raise ValueError("the workbook is not packed as spreadsheets do it: save it again")
    with reporting_damage(".xlsx"), warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(
            BytesIO(content), read_only=True, data_only=True, keep_links=False
        )
        sheets, cells, lines = dict[str, list[Any]](), 0, 0
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # What a sheet declares may be far more than it holds.
            for row in sheet.values:
                sheets.setdefault(sheet.title, []).append(row)
                cells, lines = cells + len(row), lines + 1
                if cells > limits.MOST_CELLS or lines > limits.MOST_LINES:
                    break
    limits.check_lines(lines)
    limits.check_cells(cells)
    tables = [name for name, rows in sheets.items() if _count_numbers(rows) >= limits.FEWEST_VALUES]
    if len(tables) > 1:
        raise ValueError(f"the sheets {tables[0]!r} and {tables[1]!r} both hold a table: keep one")
    rows = sheets[tables[0]] if tables else next(iter(sheets.values()), [])
    return "\n".join(";".join(map(_spelled, row)) for row in rows)


def _count_numbers(rows: list[Any]) -> int:
    return sum(isinstance(cell, int | float) for row in rows for cell in row)


def _spelled(cell: Any) -> str:
    return "" if cell is None else " ".join(str(cell).replace(";", " ").replace('"', " ").split())
