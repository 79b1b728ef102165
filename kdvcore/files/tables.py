"""Results as CSV, with every digit."""

import csv
from collections.abc import Iterable, Mapping
from dataclasses import fields
from io import StringIO
from typing import Any

from kdvcore.runs.convergence import Study, StudyPoint


def csv_table(columns: Mapping[str, Iterable[Any]]) -> bytes:
    """None becomes an empty cell."""
    text = StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(zip(*columns.values(), strict=True))
    return text.getvalue().encode()


def study_csv(study: Study) -> bytes:
    names = [field.name for field in fields(StudyPoint)]
    return csv_table({name: [getattr(point, name) for point in study.points] for name in names})
