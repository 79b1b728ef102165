import subprocess
import sys

import numpy as np
import pytest

import kdvcore as kdv
from kdvcore.schemes import SCHEMES
from kdvcore.solver.backend import numpy_loop
from kdvcore.solver.compiled import compile_loop
from kdvcore.spectral.fourier import Operators


@pytest.mark.parametrize("scheme", SCHEMES)
def test_the_compiled_loop_agrees_with_numpy_and_releases_the_gil(scheme):
    compiled = compile_loop(scheme)
    assert compiled.targetoptions["nogil"]
    for points in (8, 63, 256):
        settings = kdv.Settings.preset("random", points=points)
        operators = Operators(points, settings.grid.k, alpha=0.3)
        u = np.fft.rfft(settings.wave.u0) * operators.kept
        arguments = (u, SCHEMES[scheme].prepare(operators, 1e-3), 50, np.inf)
        (fast, taken), (plain, _) = compiled(*arguments), numpy_loop(scheme)(*arguments)
        assert taken == 50
        assert np.abs(fast - plain).max() < 1e-13 * np.abs(plain).max()
    assert compiled(u * np.nan, *arguments[1:])[1] == 0


SOLVE = """
import sys, kdvcore as kdv
from kdvcore.solver import backend
{before}
s = kdv.Settings.preset(speed=1, position=0, t_end=2)
u = kdv.solve(s.wave.u0, s.grid, s.equation, tau={tau}, t_end=2).u
print(f"{{kdv.norm(u - s.wave.exact(2), s.grid):.3e}}", bool(sys.modules.get("numba")))
"""


@pytest.mark.parametrize(
    ("before", "tau", "expected"),
    [
        pytest.param("", 0.001, "1.125e-05 True", id="long work is compiled"),
        pytest.param("", 0.01, "1.125e-03 False", id="short work is not"),
        pytest.param("sys.modules['numba'] = None", 0.001, "1.125e-05 False", id="no extra"),
        pytest.param("sys.modules['llvmlite'] = None", 0.001, "1.125e-05 False", id="broken extra"),
        pytest.param("backend.never_wait()", 0.001, "1.125e-05 False", id="a server"),
        pytest.param(
            "backend.never_wait(); backend.compile_in_background().join()",
            0.001,
            "1.125e-05 True",
            id="a server, later",
        ),
    ],
)
def test_which_loop_runs(before, tau, expected):
    script = SOLVE.format(before=before, tau=tau)
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == expected
