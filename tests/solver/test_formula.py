"""A solution's formula is what a textbook would print, and has the solution's values."""

import itertools

import mpmath
import numpy as np
import pytest
import sympy as sp
from sympy import Integral, Sum, oo, pi, sin, sinh

import laplace_lessons as ll
from laplace_lessons import Convective, Gradient, Insulated, Rectangle, Transient

x, y, r, t, theta, L, H, T, a = sp.symbols("x y r t theta L H T a")
n, m = sp.symbols("n m", integer=True)
NODES, WEIGHTS = np.polynomial.legendre.leggauss(120)


def value(expr, terms=40, **at):
    """A formula's value by plain summation and quadrature, with nothing from the solver."""
    if isinstance(expr, Sum):
        ranges = [range(low, low + terms if up == oo else up + 1) for _, low, up in expr.limits]
        names = [index.name for index in expr.variables]
        each = (dict(zip(names, numbers, strict=True)) for numbers in itertools.product(*ranges))
        if expr.function.has(Integral):
            return sum(value(expr.function, terms, **(at | numbers)) for numbers in each)
        f = sp.lambdify([*at, *names], expr.function, ["mpmath"])
        return float(sum(f(*map(mpmath.mpf, at.values()), *k.values()) for k in each))
    if isinstance(expr, Integral):
        grids = np.meshgrid(
            *(float(lo) + (NODES + 1) / 2 * float(up - lo) for _, lo, up in expr.limits)
        )
        at = at | {v.name: grid for v, grid in zip(expr.variables, grids, strict=True)}
        result = sp.lambdify([*at], expr.function)(*at.values()) + 0 * grids[0]
        for _, lo, up in expr.limits:
            result = result @ WEIGHTS * float(up - lo) / 2
        return result
    if expr.has(Sum, Integral):
        return expr.func(*(value(arg, terms, **at) for arg in expr.args))
    return expr.evalf(subs={s: at[s.name] for s in expr.free_symbols})


def odd(term):
    return Sum(term.subs(n, 2 * m - 1), (m, 1, oo))


def test_one_hot_edge_with_unknown_data():
    data, wave = sp.Function("t")(y), sin(n * pi * y / H)
    A = 2 / (H * sinh(n * pi * L / H)) * Integral(data * wave, (y, 0, H))
    expected = Sum(A * sinh(n * pi * x / H) * wave, (n, 1, oo))
    assert ll.solve(Rectangle("L", "H", right="t(y)")).formula == expected


def test_a_constant_edge_has_odd_terms_only():
    term = 4 * T / (n * pi * sinh(n * pi)) * sin(n * pi * x / L) * sinh(n * pi * y / L)
    assert ll.solve(Rectangle("L", "L", top="T")).formula == odd(term)


def test_half_disk_has_odd_powers_of_r():
    term = 4 * T / (n * pi) * (r / a) ** n * sin(n * theta)
    assert ll.solve(ll.HalfDisk("a", rim="T")).formula == odd(term)


def test_one_sine_gives_one_term():
    formula = ll.solve(Rectangle(2, 2, top="1000 sin(pi x/2)")).formula
    assert formula == 1000 * sin(pi * x / 2) * sinh(pi * y / 2) / sinh(pi)


def test_a_cubed_sine_gives_two_terms_even_when_the_width_is_a_float_for_pi():
    formula = ll.solve(ll.Strip(np.pi, bottom="4 sin^3(x)")).formula
    assert formula == 3 * sin(x) * sp.exp(-y) - sin(3 * x) * sp.exp(-3 * y)


def test_the_resonant_term_is_set_apart():
    formula = ll.solve(Rectangle("L", "H", top="x sin(pi x/L)")).formula
    (series,) = formula.atoms(Sum)
    assert formula.subs(series, 0) == L / 2 * sin(pi * x / L) * sinh(pi * y / L) / sinh(pi * H / L)


def test_the_formula_is_in_the_users_own_symbols():
    width, position = sp.Symbol("L", positive=True), sp.Symbol("x", real=True)
    formula = ll.solve(ll.Strip(width, bottom=sin(pi * position / width))).formula
    assert formula == sin(pi * position / width) * sp.exp(-pi * y / width)


@pytest.mark.parametrize(
    "data",
    [
        "e^(-x^2)",
        "tan(x/4)^7 ln(2 + x)",
        "(1 + x + a + b + c)^40",
        "sin(x)^60",
        "T if x < a else 0",
    ],
)
def test_a_hard_coefficient_stays_an_integral(data):
    assert ll.solve(Rectangle(3, 2, top=data)).formula.has(Integral)


CLOSED = [
    Rectangle(3, 2, top="40x(3 - x)", right=100, left="50y", bottom="cos(pi x/3)"),
    Rectangle(3, 2, top="x sin(pi x/3) + x sin(10 pi x/3) + sin(pi x)", left="y^2 cos(pi y)"),
    Rectangle(3, 2, top="x e^x sin(x + 1)", left="cosh(y - 1) + 2^y"),
    Rectangle(3, 2, top="abs(x - 1) + max(x, 2)", right="5 if abs(y - 1) < 1/4 else 0"),
    Rectangle(3, 2, top=[(0, 1), (1, 5), (1, 2), (3, 0)], left=Insulated()),
    Rectangle(3, 2, top="x cos(pi x/2)", left=Insulated()),
    Rectangle(3, 2, top="x + cos(pi x)", left=Insulated(), right=Gradient("y")),
    Rectangle(2, 3, Gradient("2 + cos(pi y/3)"), Insulated(), Gradient("-3x"), Insulated()),
    Rectangle(1.2345678, 1.1, top="x sin(pi x/1.2345678)"),
    Rectangle(3, 2, Convective(2, "y"), Convective(0.5, 7), Gradient(1), "x^2"),
    Rectangle(3, 2, Convective(2, 3), 4, Insulated(), Convective(1, "x")),
    Rectangle(3, 2, Insulated(), Insulated(), Convective(3, 10), Gradient("x")),
    ll.Strip(2, bottom=[(0, 0), (1, 100), (2, 0)]),
    ll.Strip(2, 10, 30, "x^2"),
    ll.Strip(2, Insulated(), 30, Convective(2, "x")),
    ll.Strip(2, Convective(1, 5), Gradient(2), Gradient("x")),
    ll.Strip(2, Insulated(), Insulated(), Gradient("x - 1")),
    ll.Strip(2, Gradient(-1), Gradient(1), 4),
    ll.HalfDisk(2, "theta (pi - theta)", 50),
    ll.HalfDisk(2, Convective(3, "theta"), Insulated()),
    ll.Sector(2, "pi/2", Gradient(1), 3, 9),
    ll.Sector(2, 1.2, "theta", Insulated(), 2),
    ll.Disk(2, "abs(sin(theta)) + theta"),
    ll.Disk(2, "100 if theta < pi/3 else 0"),
    ll.Disk(2, Gradient("theta - pi")),
    ll.Disk(2, Convective(2, "theta sin(theta)")),
    ll.Annulus(0.5, 3, "theta", Convective(2, "5 + sin(2 theta)")),
    ll.Annulus(0.5, 3, Convective(1, "cos(theta)^2"), Gradient("1 + sin(theta)")),
    ll.Annulus(0.5, 3, Gradient("6 + cos(theta)"), Gradient(-1)),
    Transient(Rectangle(3, 2, 0, 0.5, 2, -1), 1, 2),
    Transient(Rectangle(3, 2, right=Insulated(), top="x"), "x y + sin(pi y) e^(x + y)"),
    Transient(Rectangle(3, 2, Gradient(1), Insulated(), Gradient("x"), Insulated()), "x"),
    Transient(Rectangle(3, 2, Convective(2, 5), Gradient(1), Convective(1), 3), "y"),
]
INTEGRALS = [
    Rectangle(3, 2, top="e^(-x^2)", left=lambda y: np.sqrt(1 + y)),
    ll.Disk(2, "e^(cos(theta - 1))"),
    Rectangle(3, 2, top="e^(-x^2) if x < 1 else ln(x)"),
    Transient(Rectangle(3, 2, left=Insulated(), right=Insulated()), "sin(x y)", 4),
]


def agrees(formula, u, terms=40):
    at = {"x": 0.7, "y": 0.6}
    if isinstance(u.problem, Transient):
        at["t"], terms = 0.5, min(terms, 8 if formula.has(Integral) else 24)
    found = value(formula, terms, **at, r=np.hypot(0.7, 0.6), theta=np.arctan2(0.6, 0.7))
    return float(found) == pytest.approx(u(**at), abs=1e-9)


@pytest.mark.parametrize("problem", CLOSED + INTEGRALS, ids=lambda p: type(p).__name__)
def test_the_formula_has_the_values_of_the_solution(problem):
    u = ll.solve(problem)
    assert u.formula.has(Integral) == (problem in INTEGRALS)
    assert agrees(u.formula, u)


@pytest.mark.parametrize("problem", CLOSED[::4] + CLOSED[-3:], ids=lambda p: type(p).__name__)
def test_a_partial_sum_has_its_own_finite_formula(problem):
    few = ll.solve(problem).partial(2)
    assert not few.formula.has(oo)
    assert agrees(few.formula, few)


@pytest.mark.parametrize("problem", [CLOSED[7], CLOSED[28]], ids=["rectangle", "annulus"])
def test_the_parts_of_a_floating_plate_have_formulas(problem):
    assert all(agrees(part.formula, part) for part in ll.solve(problem).parts.values())


@pytest.mark.parametrize(
    "problem",
    [
        Rectangle("L", "H", Convective("h", "A"), "B y/H", Gradient("A"), "A if x < L/3 else B"),
        ll.Strip("L", "A", "B", "A x(L - x) + sin(h x)"),
        ll.Sector("L", "h", "A theta", end="B"),
        ll.Annulus("a", "L", "A cos(theta)", Convective("h", "B")),
        Transient(Rectangle("L", "H", top="A"), "B x", "h"),
    ],
    ids=lambda p: type(p).__name__,
)
def test_a_formula_in_symbols_is_right_once_they_have_values(problem):
    values = {"L": 3, "H": 2, "h": sp.Rational(5, 4), "A": 7, "B": -2, "a": sp.Rational(1, 4)}
    formula = ll.solve(problem).formula.subs({sp.Symbol(k): v for k, v in values.items()})
    assert not formula.has(Integral)
    assert agrees(formula, ll.solve(problem.given(**values)))


def test_displaying_a_solution_explains_its_eigenvalues():
    tex = ll.solve(Rectangle("L", "H", Insulated(), Convective("h"), "T"))._repr_latex_()
    assert r"\lambda_{n}" in tex
    assert "positive roots" in tex
    assert r"\tan" in tex


@pytest.mark.parametrize("left", [0, Insulated(), Convective(3)], ids=str)
def test_the_eigenvalues_in_a_formula_are_roots_of_the_textbook_equation(left):
    formula = ll.solve(ll.Strip(2, left, Convective(5), 1)).formula
    (root,) = (f for f in formula.atoms(sp.Function) if hasattr(f, "equation"))
    k = np.array([float(root.subs(n, j)) for j in range(1, 6)])
    if isinstance(left, Convective):
        assert np.tan(2 * k) == pytest.approx(8 * k / (k * k - 15))
    else:
        assert np.tan(2 * k) == pytest.approx(-k / 5 if left == 0 else 5 / k)
    assert list(2 * k // np.pi) == [0, 1, 2, 3, 4]


@pytest.mark.parametrize(
    ("problem", "inside", "outside"),
    [
        (ll.Disk(1, "T if theta < a else 0"), {theta: 0.5}, {theta: 2}),
        (Rectangle(3, 2, top="0 if x < a/2 or x > a else T"), {x: 0.7}, {x: 0.2}),
        (Transient(Rectangle(3, 2), "T if x + y < a else 0"), {x: 0.2, y: 0.3}, {x: 1, y: 0.3}),
    ],
)
def test_cases_that_cannot_be_placed_stay_inside_their_integral(problem, inside, outside):
    formula = ll.solve(problem).formula.subs({a: 1, T: 5})
    assert not formula.has(sp.Piecewise)
    for integral in formula.atoms(Integral):
        f = integral.function.subs({n: 1, m: 1})
        assert f.subs(inside) != 0
        assert f.subs(outside) == 0


def test_a_temperature_that_edges_share_is_taken_out_first():
    term = 4 * (a - T) / (n * pi * sinh(n * pi)) * sin(n * pi * x / L) * sinh(n * pi * y / L)
    formula = ll.solve(Rectangle("L", "L", "T", "T", "T", "a")).formula
    assert len(formula.atoms(Sum)) == 1
    at = {"x": 0.3, "y": 0.6, "L": 1, "T": 20, "a": 70}
    assert float(value(formula, **at)) == pytest.approx(float(value(T + odd(term), **at)))


def test_a_quenched_plate_is_the_bath_plus_one_double_series():
    i, j = 2 * n - 1, 2 * m - 1
    term = 16 * 280 / (pi**2 * i * j) * sp.exp(-t * (i**2 + j**2)) * sin(i * x) * sin(j * y)
    formula = ll.solve(Transient(Rectangle("pi", "pi", 20, 20, 20, 20), 300)).formula
    assert formula == 20 + Sum(term, (m, 1, oo), (n, 1, oo))


def test_heat_that_passes_straight_through_gives_a_straight_line():
    plate = Rectangle(2, 3, Gradient(5), Gradient(-5), Insulated(), Insulated())
    assert ll.solve(plate).formula == 5 - 5 * x


def test_a_start_that_is_a_product_in_disguise_has_a_closed_form():
    waves = Transient(Rectangle("pi", "pi"), "cos(x - y) - cos(x + y)")
    assert ll.solve(waves).formula == 2 * sp.exp(-2 * t) * sin(x) * sin(y)
    patch = Transient(Rectangle(1, 1, *[Insulated()] * 4), "8 if x < 1/2 and y > 1/4 else 0")
    formula = ll.solve(patch).formula
    assert not formula.has(Integral)
    assert formula.as_coeff_Add()[0] == 8 * sp.Rational(1, 2) * sp.Rational(3, 4)


def test_depth_is_printed_from_the_far_edge_whatever_the_width():
    shown = ll.solve(Rectangle("pi", "pi", bottom="sin(x)"))._repr_latex_()
    assert r"= \frac{\sinh(\pi - y)}{\sinh\pi}\sin x" in shown


@pytest.mark.parametrize(("data", "noted"), [("sin(k x)", True), ("exp(k x)", False)])
def test_a_frequency_that_might_be_a_modes_own_is_noted(data, noted):
    assert ("0/0" in ll.solve(ll.Strip("L", bottom=data))._repr_latex_()) == noted
