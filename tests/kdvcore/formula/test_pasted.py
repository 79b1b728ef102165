"""Formulas from other people's code and papers, each beside what it means."""

import numpy as np
import pytest

import kdvcore as kdv
from kdvcore.formula import parse
from kdvcore.formula.saved import as_saved

X = np.linspace(-3, 5, 17)
HUMP = 2 / np.cosh(X - 3) ** 2


@pytest.mark.parametrize(
    "text",
    [
        *(f"2/cosh({x}-3)**2" for x in ("x[0]", "x[:, 0]", "x[i]", "x(i)", "x[n]", "x(:)")),
        "X0_KDV = 3; 2 sech^2(x - X0_KDV)",
        "u0 = @(r) 2*sech(r-3).^2;",
        "lambda y, t: 2/np.cosh(y - 3 - t)**2",
        "s -> 2sech(s - 3)^2",
        "f[y_] := 2 Sech[y - 3]^2",
        "u[1,i] = 2*sech(x[i] - 3)^2",
        "u^0 = 2 sech^2(x - 3)",
        r"u^{(0)}(\xi) = 2 \mathrm{sech}^2(\xi - 3)",
        "u(x-ct) = 2 sech^2(x - 3)",
        r"\begin{align} u &= 2\,\mathrm{sech}^2(x - 3) \\ \end{align}",
        r"2 \mathrm{sech}^2(x - 3) \\",
    ],
)
def test_it_is_the_hump(text):
    assert parse(text)(X) == pytest.approx(HUMP)


def test_sinpi_is_a_function_and_still_splits_without_a_bracket():
    assert parse("sinpi(x/4) - cospi.(x)")(X) == pytest.approx(
        np.sin(np.pi * X / 4) - np.cos(np.pi * X)
    )
    assert parse("sinpix")(X) == pytest.approx(np.sin(np.pi * X))


def test_a_point_between_strict_cases_gets_their_mean_and_a_gap_stays_one():
    rows = r"\begin{cases} 3, & x < 0, \\ x + 1, & 0 < x < 2, \\ -1 & x > 4. \end{cases}"
    values = parse(rows)(np.array([-1, 0, 1, 2, 3, 4]))
    assert values == pytest.approx([3, 2, 2, 3, np.nan, -1], nan_ok=True)


@pytest.mark.parametrize(
    "text", ["sech(x - x[0])", "sech(x[1])", "x(2) + x", "x[i] - x[j]", "i = 2; x(i)"]
)
def test_an_index_that_may_mean_something_else_is_refused(text):
    with pytest.raises(ValueError, match=r"ambiguous|different indices"):
        parse(text)


def test_a_factor_after_x_is_no_index():
    assert parse("x(1 - x) + x (2)")(X) == pytest.approx(X * (3 - X))
    assert parse(as_saved("sin(x(2))"))(X) == pytest.approx(np.sin(2 * X))


def test_without_x_it_says_which_name_should_be_x():
    with pytest.raises(ValueError, match=r"write x in place of xGrid$"):
        kdv.run(formula="A/np.cosh(xGrid)**2")


def test_a_parameter_goes_by_any_of_its_spellings():
    s = kdv.Settings.preset("formula", formula="c1 sech(c2 (x - x0))", c1=2, c_2=3, x0=1)
    s = s.replace(c2=0.5)
    assert s.wave.u0 == pytest.approx(2 / np.cosh((s.grid.x - 1) / 2))
    assert list(kdv.sweep(s.replace(t_end=0.01), x0=[0, 1]).axes) == ["param_x_0"]
