import csv

import numpy as np
import pytest
from PIL import Image

import kdvcore as kdv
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
    waves = {
        name: np.array([row[name] for row in table("figure3-waves.csv")], float)
        for name in table("figure3-waves.csv")[0]
    }
    grid = kdv.Grid(256, 20 * np.pi)
    for scheme, tau, expected in (("exp1", 0.01, 6.827), ("exp2", 0.001, 1.069e-4)):
        error = waves[f"{scheme} tau={tau} t=20"] - waves[f"exact tau={tau} t=20"]
        assert kdv.norm(error, grid) == pytest.approx(expected, rel=0.005)
    for number in (1, 2, 3):  # Each picture shows both schemes, in their colours.
        pixels = np.array(Image.open(out / f"figure{number}.png").convert("RGB"), int)
        for colour in ((0x21, 0x76, 0xD9), (0xD7, 0x30, 0x1F)):
            assert (np.abs(pixels - colour).max(axis=2) < 10).sum() > 500
