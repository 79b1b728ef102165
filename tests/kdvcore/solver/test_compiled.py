import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pytest

import kdvcore as kdv
from kdvcore.schemes import SCHEMES
from kdvcore.solver.backend import numpy_loop
from kdvcore.solver.compiled import compile_loop
from kdvcore.spectral.fourier import Operators
from tests.rig import PATIENCE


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


def start(scheme, points):
    settings = kdv.Settings.preset("random", points=points)
    operators = Operators(points, settings.grid.k, alpha=0.3)
    return np.fft.rfft(settings.wave.u0) * operators.kept, SCHEMES[scheme].prepare(operators, 1e-4)


def test_two_threads_that_share_coefficients_get_the_digits_of_one():
    compiled, (u, coefficients) = compile_loop("exp2"), start("exp2", 256)

    def run(scale):
        return compiled(scale * u, coefficients, 2000, np.inf)[0]

    with ThreadPoolExecutor(2) as pool:
        together = list(pool.map(run, (1.0, 0.5)))
    assert np.array_equal(together, [run(1.0), run(0.5)])


def test_a_formula_refuses_arrays_of_different_sizes():
    u, coefficients = start("exp2", 64)
    with pytest.raises(ValueError, match="differ in size"):
        compile_loop("exp2")(u, coefficients._replace(E=np.ones(99, complex)), 1, np.inf)


def test_other_numba_code_still_broadcasts():
    assert list(numba.njit(lambda a, b: a * b + a)(np.ones(1), np.arange(3.0))) == [1, 2, 3]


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


IN_BACKGROUND = """
import time, psutil
from kdvcore.solver import backend
backend.never_wait()
backend.compile_in_background()
while "exp2" not in backend._loops:
    time.sleep(0.1)
print(sum(backend._loops["exp2"].stats.cache_hits.values()), flush=True)
for child in psutil.Process().children():
    child.terminate()
"""


@pytest.mark.parametrize(
    "environment",
    [{}, {"NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator", "NUMBA_CACHE_DIR": ""}],
    ids=["usual cache", "no writable cache"],
)
def test_a_server_only_loads_and_runs_nothing_from_the_current_folder(tmp_path, environment):
    for name in ("random", "kdvcore"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('a stray file was run')")
    result = subprocess.run(
        [sys.executable, "-P", "-c", IN_BACKGROUND],
        cwd=tmp_path,
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )
    assert (result.stdout, result.stderr) == ("1\n", "")
