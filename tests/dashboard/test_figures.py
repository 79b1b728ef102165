import csv

import pytest
from PIL import Image

from dashboard.cli import main


def test_the_figures_are_written_with_their_numbers(tmp_path):
    out = tmp_path / "new" / "folder"
    assert main(["figures", "--out", str(out), "--points", "256"]) == 0

    def table(name):
        return list(csv.DictReader((out / name).read_text().splitlines()))

    for number, expected in ((1, 1.074e-2), (2, 1.1255e-3)):
        errors = {(r["scheme"], r["tau"]): r["error"] for r in table(f"figure{number}-errors.csv")}
        assert float(errors["exp2", "0.01"]) == pytest.approx(expected, rel=0.01)
    assert float(table("figure1-solution.csv")[128]["reference"]) == pytest.approx(1.0721, abs=1e-4)
    heights = [float(row["exp1 tau=0.01 t=20"]) for row in table("figure3-waves.csv")]
    assert max(heights) > 4
    assert [Image.open(path).height for path in out.glob("*.png")] == [528] * 3
