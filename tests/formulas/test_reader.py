"""What students type is read as they meant it, or refused with the place and the mend."""

import json
from pathlib import Path

import pytest
import sympy as sp
from sympy import Abs, Eq, Integral, Piecewise, Rational, Sum, cos, exp, log, oo, pi, sin, sinh

from laplace_lessons.errors import InputError
from laplace_lessons.formulas import parse, parse_equations, read, symbol

REFERENCE = json.loads(
    (Path(__file__).parents[1] / "reference" / "typed-answers.json").read_text(encoding="utf-8")
)
x, y, r, n, m, k, a, b, s, A, B, C, H, L, T = map(symbol, "xyrnmkabsABCHLT")
theta, A_n, B_n = map(symbol, ("theta", "A_n", "B_n"))
f, t = sp.Function("f"), sp.Function("t")


def by_sympy(text):
    return sp.parse_expr(text, {"n": n})


@pytest.mark.parametrize(("typed", "meant"), REFERENCE["reads"])
def test_reference_answer_is_read(typed, meant):
    assert parse(typed).replace(sp.sech, lambda z: 1 / sp.cosh(z)) == by_sympy(meant)


@pytest.mark.parametrize(("typed", "readings"), REFERENCE["ambiguous"])
def test_ambiguous_reference_answer_takes_a_fair_reading_and_says_so(typed, readings):
    assert parse(typed) in map(by_sympy, readings)
    assert read(typed).notes


ALL, ODD = Sum(x**n, (n, 1, oo)), Sum(x ** (2 * m - 1), (m, 1, oo))
PROJECTION = Integral(t(y) * sin(n * pi * y / H), (y, 0, H))
TENT = Piecewise((20 * x, x <= 5), (200 - 20 * x, True))
STEP = Piecewise((100, x < 1), (0, True))
SPELLINGS = {
    4 * T / (n * pi): [
        *("4T/nπ", "4*T/(n*pi)", r"\dfrac{4T}{n\pi}", r"$$4T/(n\pi)$$", "4 T ÷ (n · π)"),
        *("4\u00a0T/(n\u2009π)", "４𝑇/(𝑛𝜋)", "b_n = 4T/(n Pi).", "4*T./(n*np.pi);", "=4T/npi"),
        "4T/(n pi), n = 1, 2, 3, ...",
    ],
    sinh(n * pi * x / H) * sin(n * pi * y / H): [
        *("sinh nπx/H sin nπy/H", "sinh(npix/H)sin(npiy/H)", "Sinh[n Pi x/H] Sin[n Pi y/H]"),
        r"\sinh\frac{n\pi x}{H}\sin\frac{n\pi y}{H}",
        r"T(x,y) = \operatorname{sinh}\bigl(n\pi x/H\bigr)\,\mathrm{sin}\left[n\pi y/H\right]",
        "math.sinh(n*math.pi*x/H)*numpy.sin(n*numpy.pi*y/H)",
        "sinh(kx) sin(ky) where k = n pi/H",
    ],
    sinh(n * pi * x / H) / sinh(n * pi * L / H): ["sinh npix/H / sinh npiL/H"],
    A * sin(k * x) + B * cos(k * x): ["Asin(kx)+Bcos(kx)", "Asinkx + Bcoskx", r"A\sin kx+B\cos kx"],
    A * exp(k * x): ["Ae^(kx)", "Aeᵏˣ", r"A\mathrm{e}^{kx}", "A Exp[k x]", "A*np.e**(k*x)"],
    A_n * r**n * cos(n * theta): ["Aₙrⁿcos nθ", "Anr^ncos(ntheta)", r"A_{n} r^n \cos n\vartheta"],
    A_n * sinh(x): ["A_nsinh(x)", "Ansinhx"],
    symbol("A'_n"): ["A'_n", "A_n'", "A′ₙ", r"A^\prime_n", "A'n"],
    symbol("T_0") + symbol("T_inf"): ["T0 + T_inf", r"T_{0}+T_\infty", "T₀ + T_∞"],
    symbol("lamda_nm") ** 2: [r"\lambda_{nm}^2", "λₙₘ²", "lambda_nm^2"],
    sin(x) ** 2: ["sin²x", r"\sin^2 x", "sin(x)^2", "sin^{2}(x)", "(sin x)²", "Sin[x]^2"],
    sin(x**2): ["sin x²", "sin(x**2)"],
    sp.asin(x): ["arcsin x", "ArcSin[x]", "np.arcsin(x)", "ASIN(x)", r"\arcsin{x}"],
    sp.atan2(y, x): ["atan2(y, x)", "np.arctan2(y,x)", "ArcTan[x, y]"],
    log(x) / log(2): ["log2(x)", "log(x, 2)", "Log[2, x]", r"\log_2 x", "ln x/ln 2"],
    Abs(Abs(x) - 1): ["||x|-1|", r"\left|\lvert x\rvert-1\right|", "abs(np.abs(x)-1)"],
    Abs(x) * Abs(y): ["|x||y|"],
    x ** Rational(1, 3): [r"\sqrt[3]{x}", "∛x", "pow(x, 1/3)"],
    x / 2: [r"\frac12x", r"\frac x2", r"\frac{1}2 x", "½x", "0,5x", ".5 x", "1/2 x", "1/2*x"],
    3 * x / 2: ["1½x", r"1{,}5\,x"],
    sp.Integer(1500): ["1.5e3", "1.5×10^3", "1.5 x 10^3", "1.5·10³"],
    sp.Integer(100): ["100 °C", "100℃", r"100^\circ\mathrm{C}", "100 degC", "100ºC"],
    sp.S.Half: ["sin(30°)", r"\cos 60^\circ"],
    800 / (n * pi) ** 2: ["800/n^2pi^2", "800/n²π²"],
    x * (L - x): ["x(L-x)", "x[L–x]", "lambda x: x*(L-x)", "@(x) x.*(L-x)", "x *\n(L - x)"],
    t(y) * f(theta): ["t(y)f(θ)", r"t\left(y\right) f(\theta)"],
    symbol("E") * symbol("I") * symbol("N") * symbol("S"): ["E I N S"],
    ALL: [
        *("sum(x^n, n=1..inf)", "Sum(x**n, (n, 1, oo))", "Sum[x^n, {n, 1, Infinity}]"),
        *("symsum(x^n, n, 1, Inf)", r"\sum_{n=1}^\infty x^n", r"\sum\limits_{n\ge1} x^n"),
        *("∑ₙ₌₁^∞ xⁿ", "sum_n=1^inf x^n", "sum(n=1..inf) x^n", "sum(n=1 to ∞, x^n)"),
        *("sum from n=1 to infinity of x^n", "sum of x^n from n=1 to inf", "Σ n=1 to ∞ x^n"),
        *("sum(x^n, n from 1 to inf)", "sum(x^n, n=1,2,3,...)", "sum(x^n, n=1, inf)"),
    ],
    ODD: [
        *("sum(x^n, n odd)", "sum(x^n, odd n)", "sum(x^n, n=1,3,5,...)", "sum(x^n, n=1:2:inf)"),
        *(r"\sum_{n \text{ odd}} x^n", r"\sum_{n=1,3,5,\ldots}^{\infty} x^n", "sum_odd x^n"),
        *(r"\sum_{\substack{n=1\\ n\text{ odd}}}^\infty x^n", r"\sum_{n=odd} x^n"),
        *("Σ x^n, n odd", "Σ x^n for n = 1,3,5,…", "sum over odd n of x^n", "Σ(n odd) x^n"),
        *("Sum[x^n, {n, 1, Infinity, 2}]", "sum(x^n, n=1..inf, n is odd)"),
    ],
    Sum(x ** (2 * m - 1), (m, 1, 5)): ["sum(x^n, n=1,3,...,9)", "sum(x^n, n=1..10, n odd)"],
    ALL + 3: [r"\sum_{n=1}^\infty x^n + 3"],
    Sum(x ** (2 * n - 1) * y ** (2 * m - 1), (n, 1, oo), (m, 1, oo)): [
        *("sum(x^n y^m, n odd, m odd)", "sum(sum(x^n y^m, n odd), m odd)"),
        *(r"\sum_{n,m\ \mathrm{odd}} x^n y^m", "ΣΣ x^n y^m, n odd, m odd"),
    ],
    PROJECTION: [
        "int(t(y) sin(n pi y/H), y=0..H)",
        "integral from 0 to H of t(y) sin(n pi y/H) dy",
        "integral of t(y) sin(n pi y/H) dy from 0 to H",
        r"\int_0^H t(y)\sin\frac{n\pi y}{H}\,\mathrm{d}y",
        r"\int^H_0 dy\, t(y)\sin(n\pi y/H)",
        "∫₀ᴴ t(y) sin(nπy/H) dy",
        "int(0,H) t(y)sin(npiy/H)dy",
        "Integrate[t[y] Sin[n Pi y/H], {y, 0, H}]",
        "Integral(t(y)*sin(n*pi*y/H), (y, 0, H))",
        "int(t(y)*sin(n*pi*y/H), y, 0, H)",
    ],
    Integral(x * y, (y, 0, x), (x, 0, 1)): [
        *("Integrate[x y, {x, 0, 1}, {y, 0, x}]", r"\int_0^1\int_0^x xy\,dy\,dx"),
    ],
    Integral(t(H - s) + 1, (s, 0, H)): [r"\int_0^H t(H-s) + 1\,ds"],
    TENT: [
        *("np.where(x<=5, 20*x, 20*(10-x))", "If[x <= 5, 20 x, 20 (10 - x)]"),
        *("piecewise(x<=5, 20*x, x>5, 20*(10-x))", "x ≤ 5 ? 20x : 20(10-x)"),
        *("if x<=5 then 20x else 20(10-x)", "{20x, x≤5; 20(10−x), otherwise}"),
        *("20x for x<=5\n20(10-x) for x>5", "Piecewise[{{20 x, x <= 5}}, 20 (10 - x)]"),
        r"\begin{cases} 20x & x\le 5 \\ 20(10-x) & \text{if } x>5 \end{cases}",
        r"\left\{\begin{array}{ll} 20x, & x\leq 5\\ 20(10-x), & \text{else}\end{array}\right.",
    ],
    STEP: ["100 if x<1 else 0", "Piecewise[{{100, x < 1}}]", "100 for x<1 and 0 for x>=1"],
    100 * Piecewise((1, x < 1), (0, True)): ["100*(x<1)"],
    Piecewise((1, (x >= 0) & (x < 5)), (0, True)): [
        *("1 for x in [0,5); 0 otherwise", "1 if x>=0 && x<5 else 0", "1 if 0≤x<5 else 0"),
    ],
    Piecewise((1, (x < 1) | (x > 2)), (0, True)): [
        *("Piecewise((1, (x<1) | (x>2)), (0, True))", "1 if x<1 || x>2 else 0"),
    ],
    Piecewise((1 / n, Eq(sp.Mod(n, 2), 1)), (0, True)): [
        *("1/n for n odd, 0 for n even", "1/n if n % 2 == 1 else 0"),
    ],
}


@pytest.mark.parametrize(
    ("typed", "meant"), [(typed, meant) for meant, texts in SPELLINGS.items() for typed in texts]
)
def test_clear_spelling_is_read_with_no_note(typed, meant):
    assert (parse(typed), read(typed).notes) == (meant, ())


@pytest.mark.parametrize(
    ("typed", "taken"),
    [
        ("n pi/2L", n * pi / (2 * L)),
        ("4/(2n-1)pi", 4 / ((2 * n - 1) * pi)),
        ("2/L x", 2 * x / L),
        ("4/n*pi", 4 * pi / n),
        ("2/L(x+1)", 2 / L * (x + 1)),
        ("2/Hsinh(x)", 2 * sinh(x) / H),
        ("sin(2n-1)x", sin((2 * n - 1) * x)),
        ("sin nx/n^2", sin(n * x) / n**2),
        ("sin x/x", sin(x) / x),
        ("sin npi/L x", sin(n * pi * x / L)),
        ("sin x(1-x)", sin(x) * (1 - x)),
        (r"\sin\frac{n\pi}{2}\frac{1}{n^2}", sin(n * pi / 2) / n**2),
        ("e^-npiy/10", exp(-n * pi * y / 10)),
        ("e^-n pi y/10", exp(-n * pi * y / 10)),
        ("e^2x", exp(2 * x)),
        ("e^x/2", exp(x) / 2),
        ("x^1/2", x / 2),
        ("(-1)^n+1", (-1) ** n + 1),
        ("-1^n", -1),
        ("√2x", sp.sqrt(2) * x),
        ("sin^-1(x)", sp.asin(x)),
        ("asin(x)", sp.asin(x)),
        ("asin(x) + bcos(x)", a * sin(x) + b * cos(x)),
        ("E^x", symbol("E") ** x),
        ("x2", symbol("x_2")),
        ("8/pi2", 4 / pi),
        ("T(y)", T * y),
        ("100 K", 100 * symbol("K")),
        ("Σ x^n", ALL),
        ("sum(x^n, n=1..inf) + n", ALL + n),
        ("100 for x<1", STEP),
        ("20x for 0<x<5; 20(10-x) for 5<x<10", TENT),
        ("1/n, n=1,3,5,...", Piecewise((1 / n, Eq(sp.Mod(n, 2), 1)), (0, True))),
    ],
)
def test_doubtful_spelling_comes_with_a_note(typed, taken):
    assert parse(typed) == taken
    assert read(typed).notes


def test_pieces_that_do_not_start_at_zero_are_not_stretched():
    formula = parse("100 for 2<x<3; 50 for 3<x<4")
    assert [formula.subs(x, at) for at in (1, 2.5, 3, 3.5, 5)] == [sp.nan, 100, 100, 50, sp.nan]


@pytest.mark.parametrize(
    "typed",
    [
        *REFERENCE["refused"],
        *("hello", "yes", "no idea", "not sure", "none", "idk", "a lot", "can't say", "?", " \n"),
        *("x, y", "x\ny", "x < 5", "2 3", "1 1/2", "1.2.3", "x if", "100 otherwise", "x if y"),
        *("sin", "sin()", "sin(x, y)", "[x)", "|x", "x^", "50%", "±k", "inf", "1O0", "y ="),
        *("dy/dx", "X''(x)", "tan(pi/2)", "ln 0", "1/(x-x)", "1/sin(n pi)", "1 + 1/3 + ..."),
        *("int(x)", "int_0^1 x", "int(x dy, x=0..1)", "sum(x^n, n=5..1)", "sum(x^n, n=1,2,4,...)"),
        *("sum(x^n, n=0.5..3)", "sum(sum(x^n, n=1..3), n=1..4)", "sum(x^n, n=1..3, n=1..4)"),
        *("__import__('os')", "x; import os", "х + 1", "a where a = a + 1", None, b"x"),
    ],
)
def test_what_is_not_a_formula_is_refused(typed):
    with pytest.raises(InputError):
        parse(typed)


@pytest.mark.parametrize(
    ("typed", "rest", "mend"),
    [
        ("2 sin(x", "(x", "Add a )"),
        ("(x+1)) y", ") y", "Delete it"),
        ("x² +* 2", "* 2", "missing"),
        ("2 snh(x)", "snh(x)", "Did you mean sinh?"),
        ("sinn(x)", "sinn(x)", "Did you mean sin?"),
        ("n pie", "pie", "Did you mean pi?"),
        (r"\pi + \frca{1}{2}", r"\frca{1}{2}", r"Did you mean \frac?"),
        (r"\frac{\pi}{2} + 3/0", "3/0", "divides by zero"),
        ("x + " * 30 + "y # 2", "# 2", "Delete or retype"),
        ("sin h(x)", " h(x)", "without a space"),
    ],
)
def test_error_points_at_the_place_and_suggests_the_mend(typed, rest, mend):
    with pytest.raises(InputError) as caught:
        parse(typed)
    message, line, caret = str(caught.value).split("\n")
    assert line[caret.index("^") :] == rest
    assert mend in message


@pytest.mark.parametrize(
    "typed",
    [
        *("x+" * 1000 + "x", "(" * 31 + "x" + ")" * 31, "sin " * 400 + "x", "x^" * 900 + "x"),
        *("x/" * 900 + "x", "not " * 400 + "x", "Σ" * 300 + "x", "tanh(" * 5 + "x" + ")" * 5),
        *("1e999999", "9" * 402, "x^1001", "(x^100)^100", "(9x)^999", "2^(x + 10^9)", "171!"),
        *("exp(1e9)", "exp(10^9 ln 9)", "e^e^e^e^e", "floor(exp(99999))", "sqrt(10^399 + 1)"),
        "floor(sum(1/n, n=1..inf))",
    ],
    ids=lambda typed: typed[:24],
)
def test_input_past_a_limit_is_refused(typed):
    with pytest.raises(InputError):
        parse(typed)


def test_limits_lie_well_above_real_answers():
    assert len(parse("+".join(f"sin({i}x)/{i}" for i in range(1, 101))).args) == 100
    assert parse("(" * 30 + "x" + ")" * 30) == x
    assert parse("1e-300 x^1000/sinh(4000 pi)") == x**1000 / sinh(4000 * pi) / 10**300


@pytest.mark.parametrize(
    ("typed", "tex"),
    [
        ("1/2x", r"\frac{1}{2 x}"),
        ("cos npi", r"\cos\left(n \pi\right)"),
        ("0.50 x x", "0.50 x x"),
        ("sin^2 x", r"\sin^{2}\left(x\right)"),
        ("2*3", r"2 \cdot 3"),
        ("2(1/2)", r"2 \cdot \frac{1}{2}"),
        ("sum(x^n, n odd)", r"\sum_{n\ \mathrm{odd}} x^{n}"),
    ],
)
def test_reading_shows_what_was_typed_and_works_nothing_out(typed, tex):
    assert read(typed).tex == tex


@pytest.mark.parametrize(
    ("typed", "sides"),
    [
        ("C = 0, k = n pi/H", [(C, 0), (k, n * pi / H)]),
        ("C=0 and then k=nπ/H, n=1,2,3,...", [(C, 0), (k, n * pi / H)]),
        ("C = 0\nk H = n pi", [(C, 0), (k * H, n * pi)]),
        ("An = -Bn", [(A_n, -B_n)]),
        ("A = B = 0", [(A, 0), (B, 0)]),
        (r"$C=0$; $k=\frac{n\pi}{H}$", [(C, 0), (k, n * pi / H)]),
    ],
)
def test_conditions_are_read_as_equations(typed, sides):
    assert [equation.args for equation in parse_equations(typed)] == sides


@pytest.mark.parametrize("typed", ["n pi/H", "C = 0, k", "k > 0", "C =", ""])
def test_what_is_not_an_equation_is_refused(typed):
    with pytest.raises(InputError):
        parse_equations(typed)


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("Σ_{n=1,3,5}^{∞} x^n/n", "sum(x^n/n, n odd)"),
        (r"\sum_{n=2,4}^{8} x^n", "x^2 + x^4 + x^6 + x^8"),
    ],
)
def test_values_listed_under_a_sum_sign_run_on_to_its_upper_limit(text, same):
    assert parse(text).doit(deep=False) == parse(same).doit(deep=False)


def test_cases_stay_inside_an_integral_that_is_summed():
    series = parse("sum(int((1 if s < 1/2 else 0) cos(n s), s=0..1), n=1..2)")
    assert not series.free_symbols
    assert float(series.doit()) == pytest.approx(float(sp.sin(0.5) + sp.sin(1) / 2))
