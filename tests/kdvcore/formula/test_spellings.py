"""Initial conditions as they are pasted, each against its values in NumPy."""

import random

import numpy as np
import pytest
from numpy import cos, exp, pi, sin, sqrt, tanh
from scipy.special import erfc

from kdvcore.formula import FormulaError, parse
from kdvcore.formula.numerals import parse_number

x = np.linspace(-3, 3, 25)
A, c, k, x0 = 1.5, 2.5, 0.7, 0.4
VALUES = {"A": A, "amp": A, "c": c, "c_1": c, "k": k, "kappa": k, "width": k, "x_0": x0}
BOX = 1.0 * ((x > 0) & (x < 1))


def sech(x):
    return 1 / np.cosh(x)


SOLITON = c / 2 * sech(sqrt(c) / 2 * (x - x0)) ** 2
SPELLINGS = [
    ("-12 sech2 x", -12 * sech(x) ** 2),
    ("u(x, 0) = 6 sech2(x).", 6 * sech(x) ** 2),
    ("3 c sech^2(sqrt(c)/2 (x - x_0))", 6 * SOLITON),
    ("c/2 sech²(√c/2 (x − x₀ − ct))", SOLITON),
    ("2κ² sech²(κx),", 2 * k**2 * sech(k * x) ** 2),
    ("𝐴 cos(𝜋𝑥)", A * cos(pi * x)),
    ("Asech(kx)", A * sech(k * x)),
    ("U0 = 2\nU_0 sech(x)", 2 * sech(x)),
    ("A(x-1)", A * (x - 1)),
    ("cosh^-2 x", sech(x) ** 2),
    ("A = 2; k = sqrt(A)/2; A sech(k x)", 2 * sech(sqrt(2) / 2 * x)),
    ("A = 2\nN = 64\n-A sech(x)", -2 * sech(x)),
    ("A sin kx, A = 2, k = 3", 2 * sin(3 * x)),
    ("z = x - x0\nu = amp*np.exp(-z**2)  # a bump", A * exp(-((x - x0) ** 2))),
    ("u['g'] = c1/np.cosh(x/width)**2", c * sech(x / k) ** 2),
    ("s.u0 = jnp.sin(jnp.pi*s.x)", sin(pi * x)),
    ("lambda x, c: c*torch.tanh(x)", c * tanh(x)),
    ("np.where((x>0)&(x<1), 1, 0)", BOX),
    ("1.0*((x<=0)|(x>=1))", 1 - BOX),
    ("1 if 0<x<1 else 0", BOX),
    ("np.maximum(0, 1 - np.abs(x))", np.maximum(0, 1 - abs(x))),
    ("np.heaviside(x, 1)", 1.0 * (x >= 0)),
    ("0.5*scipy.special.erfc(x)", erfc(x) / 2),
    ("u = 3*A^2*sech(.5*(A*(x+2))).^2; % one wave", 3 * A**2 * sech(A * (x + 2) / 2) ** 2),
    ("u0 = sech(x) % initial condition", sech(x)),
    ("f = @(x,t) double(x>0 & x<1);", BOX),
    ("mod(x, 2) - min(x, 0)", x % 2 - np.minimum(x, 0)),
    ("sech.(x .- 1).^2", sech(x - 1) ** 2),
    ("u0 = @. 2kappa*exp(-x^2)", 2 * k * exp(-(x**2))),
    ("x -> x <= 0 || x >= 1 ? 0 : 1", BOX),
    ("ifelse.((x .> 0) .& (x .< 1), 1, 0)", BOX),
    ("u[0, x] == 1/2 c Sech[Sqrt[c]/2 (x - x0)]^2", SOLITON),
    (r"f[x_] := Cos[\[Kappa] x] (* a mode *)", cos(k * x)),
    ("UnitStep[x] - UnitStep[x - 1]", 1.0 * ((x >= 0) & (x < 1))),
    ("Piecewise[{{1, 0 < x && x < 1}, {2, x > 2}}]", BOX + 2 * (x > 2)),
    ("If[x < 0, 1, 0]", 1.0 * (x < 0)),
    (r"$\frac{c}{2}\,\mathrm{sech}^2\left(\frac{\sqrt{c}}{2}(x-x_{0})\right)$", SOLITON),
    (r"\frac12 c \operatorname{sech}^{2}\Big[{\sqrt c \over 2}(x-x_0)\Big]", SOLITON),
    (r"\[ \eta(x,0) = A\,{\rm sech}^2 \kappa x \]", A * sech(k * x) ** 2),
    (r"u_0(x) &= \hbox{sech}\frac{x}{2}, \quad", sech(x / 2)),
    (r"\mathrm{e}^{-x^2}\cos2x", exp(-(x**2)) * cos(2 * x)),
    (r"\begin{cases} 1, & 0 < x < 1 \\ 0 & \text{otherwise} \end{cases}", BOX),
    (r"\begin{cases} 1 & \text{if } |x| \le 1 \\ 0 & |x| > 1 \end{cases}", 1.0 * (abs(x) <= 1)),
]


@pytest.mark.parametrize(("text", "expected"), SPELLINGS, ids=[text for text, _ in SPELLINGS])
def test_a_spelling_and_its_plain_form_have_the_right_values(text, expected):
    formula = parse(text)
    assert formula(x, VALUES) == pytest.approx(expected, rel=1e-13)
    assert np.array_equal(parse(formula.plain)(x, VALUES), formula(x, VALUES))


@pytest.mark.parametrize(
    "text",
    [
        *("sin2x", "sech2x", "sech 2 x", "cosh-2 x", "exp(-x2)", "2k2 sech(kx)", "tanh2(x)"),
        *("sehc(x)", "sechh x", "gauss(x)", "gauss x", "cn^2(x)", "asin(x)", "H(x-1)", "f(x)"),
        *("x % 2", "x % width", "2*(x>0)&(x<1)", "0<x>1", "~(x>0)", "exp(i x)", "sech(y)"),
        *("u = 0,5x", "a = b; b = a; a x", "A = 1; A = 2; A x", "x; 2x", r"\sqrt[3]{x}"),
        *("x - X", "k + kc x", "a+b+c+d+f+g+h+k+m", "log10(x)", "x = 2; x", "2*~(x>0)", "exp2(x)"),
    ],
)
def test_what_could_be_misread_is_refused(text):
    with pytest.raises(FormulaError):
        parse(text)


def test_parameters_are_named_in_order_and_must_have_values():
    formula = parse(r"b = 2a; A sech(\kappa (x - x0 - b t)) + κ x₀")
    assert formula.parameters == ("a", "A", "kappa", "x_0") and formula.uses_time
    with pytest.raises(ValueError, match="needs a value for a, kappa"):
        formula(x, {"A": 1, "x_0": 0})


@pytest.mark.parametrize("text", ["x", "t", "A", "A = 2; A", "1, 2", "5%"])
def test_a_number_has_no_names(text):
    with pytest.raises(ValueError, match="must be a number"):
        parse_number("tau", text)


def test_chained_definitions_stay_small():
    formula = parse("a0=x;" + "".join(f"a{n + 1}=a{n}+a{n};" for n in range(30)) + "a30")
    assert formula(1.0) == 2**30 and len(formula.latex) < 2000


def test_the_plain_form_reads_back():
    rng = random.Random(1)
    shapes = ["({})+({})", "({})-({})", "({})*({})", "({})/({})", "({})^({})", "-({})", "sech({})"]
    shapes += ["({})<({})", "max({},{})", "(({})>0)|(({})<1)", "where(x>0,{},{})"]

    def draw(depth):
        if not depth or rng.random() < 0.2:
            return rng.choice(["x", "2", "1e-7", "e", "π", "A", "x0", "κ", "amp"])
        return rng.choice(shapes).format(draw(depth - 1), draw(depth - 1))

    for _ in range(300):
        formula = parse(draw(3))
        again = parse(formula.plain)
        assert (again.plain, again.parameters) == (formula.plain, formula.parameters)
        assert np.array_equal(again(x, VALUES), formula(x, VALUES), equal_nan=True)


def test_swapped_letters_suggest_the_function_that_has_them():
    with pytest.raises(ValueError, match=r"did you mean sech\?"):
        parse("sehc(x)")
