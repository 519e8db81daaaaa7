"""Formulas worked by hand, each with exactly the conditions that it breaks."""

import json
from pathlib import Path

import pytest
import sympy

import laplace_lessons as ll
from laplace_lessons import (
    Annulus,
    Convective,
    Disk,
    Gradient,
    HalfDisk,
    Insulated,
    Rectangle,
    Sector,
    Strip,
    Transient,
)

REFERENCE = json.loads((Path(__file__).parents[1] / "reference/typed-answers.json").read_text())
SHUT = dict.fromkeys(("left", "right", "bottom", "top"), Insulated())

HOT = Rectangle(3, 2, right=100)
MODE = "sinh(n pi x/2)/sinh(3 n pi/2) sin(n pi y/2)"
RIGHT = f"sum(400/(n pi) {MODE}, n odd)"
TOP = "sum(4/(n pi) sinh(n pi y/3)/sinh(2 n pi/3) sin(n pi x/3), n odd)"
UNIT = "sin(n pi x) sinh(n pi y)/sinh(2 n pi)"
FED = Rectangle(3, 2, right=Gradient(5))
FLUX = "sum(40/(n pi)^2 sinh(n pi x/2)/cosh(3 n pi/2) sin(n pi y/2), n odd)"
RAMP = Rectangle(3, 2, right=60)
SPOT = Rectangle(1, 2, top=[(0, 0), (0.3, 0), (0.3, 9), (0.301, 9), (0.301, 0), (1, 0)])
CORNER = Rectangle(1, 2, top=[(0, 9), (0.004, 9), (0.004, 0), (1, 0)])
STEP = Rectangle(1, 2, top="1 + 2 Heaviside(x - 0.4)")
RESONANT = Rectangle(1, 2, top="x sin(pi x)")
GENERAL = "-4n (1 + (-1)^n)/(pi^2 (n^2 - 1)^2)"
BAR = Rectangle(1, 2, left=Insulated(), right=Insulated(), top="x")
COSINES = "sum(-4/(n pi)^2 cos(n pi x) sinh(n pi y)/sinh(2 n pi), n odd)"

SERIES = [
    (HOT, f"1.01 {RIGHT}", "right"),
    (HOT, f"1.0001 {RIGHT}", "right"),
    (HOT, f"{RIGHT} + sum(4/(n pi) {MODE}, n=201..201)", "right"),
    (HOT, f"{RIGHT} + sum(1/n {MODE}, n=601..601)", "right"),
    (HOT, f"sum(200 (1 - cos(n pi))/(n pi) {MODE}, n=1..inf)", ""),
    (HOT, f"sum(200 (1 - (-1)^n)/(n pi) {MODE}, n=2..inf)", "right"),
    (HOT, f"sum(200 (1 - (-1)^n)/(n pi) {MODE}, n=1..50)", "right"),
    (HOT, f"sum(200 (1 - (-1)^n)/(n pi) {MODE}, n=1..2999)", "right"),
    (HOT, f"sum(400/pi {MODE}, n odd)", "right"),
    (HOT, "sum(400/(n pi) sinh(n pi x/2) sin(n pi y/2), n odd)", "right"),
    (HOT, "sum(400/(n pi) cosh(n pi x/2) sin(n pi y/2), n odd)", "left right"),
    (HOT, "sum(400/(n pi) sinh(n pi x/2)/sinh(n pi) sin(n pi y/2), n odd)", "right"),
    (HOT, "sum(400/(n pi) sin(n pi y/2), n odd)", "left bottom top"),  # It adds up to 100.
    (HOT, "x/3 sum(400/(n pi) sin(n pi y/2), n odd)", "bottom top"),
    (HOT, "sum(400/(n pi) e^(n pi (x - 3)/2) sin(n pi y/2), n odd)", "left"),
    (HOT, f"400/pi sum({MODE}/n, n odd)", ""),
    (HOT, f"sum(Piecewise((400/(n pi), Mod(n, 2) = 1), (0, True)) {MODE}, n=1..inf)", ""),
    (HOT, f"sum(int(100 sin(n pi s/2), s=0..2) {MODE}, n=1..inf)", ""),
    (HOT, f"sum(int(100 sin(n pi y/2), y=0..1) {MODE}, n=1..inf)", "right"),
    (HOT, f"{RIGHT} + sum(n {MODE}, n=1..inf)", "bounded"),
    (HOT, "0", "right"),
    (Rectangle(3, 2, right=100, top=1), f"{RIGHT} + {TOP}", ""),
    (Rectangle(3, 2, right=100, top=1), RIGHT, "top"),
    (Rectangle(3, 2, right=100, top=1e-6), f"{RIGHT} + {TOP}/10^6", ""),
    (Rectangle(3, 2, right=100, top=1e-6), f"{RIGHT} + 1.01 {TOP}/10^6", "top"),
    (
        Rectangle(3, 2, right=100, top=1),
        f"{TOP} + sum(400/(n pi) sinh(n pi x/2) sin(n pi y/2), n odd)",
        "right",
    ),
    (
        Rectangle(3, 2, left=100),
        "sum(400/(n pi) (cosh(n pi x/2) - coth(3n pi/2) sinh(n pi x/2)) sin(n pi y/2), n odd)",
        "",
    ),
    (
        Rectangle(3, 2, left=100),
        "sum(400/(n pi) (cosh(n pi x/2) - tanh(3n pi/2) sinh(n pi x/2)) sin(n pi y/2), n odd)",
        "right",
    ),
    (
        Rectangle(3, 2, left=100),
        "sum(400/(n pi) cosh(n pi x/2) sin(n pi y/2), n odd)"
        " - sum(400/(n pi) coth(3n pi/2) sinh(n pi x/2) sin(n pi y/2), n odd)",
        "",
    ),
    (
        RAMP,
        "20x - sum(120 (-1)^(n+1)/(n pi) sin(n pi x/3) cosh(n pi (y-1)/3)/cosh(n pi/3), n=1..inf)",
        "",
    ),
    (
        RAMP,
        "20x - sum(121 (-1)^(n+1)/(n pi) sin(n pi x/3) cosh(n pi (y-1)/3)/cosh(n pi/3), n=1..inf)",
        "bottom top",
    ),
    (
        RAMP,
        "sum(120 (-1)^(n+1)/(n pi) sin(n pi x/3) (1 - cosh(n pi (y-1)/3)/cosh(n pi/3)), n=1..inf)",
        "",
    ),
    (FED, FLUX, ""),
    (FED, f"1.01 {FLUX}", "right"),
    (FED, f"-{FLUX}", "right"),
    (Rectangle(3, 2, right=100, top=Insulated()), RIGHT, "top"),
    (SPOT, f"sum(18 (cos(3n pi/10) - cos(301n pi/1000))/(n pi) {UNIT}, n=1..inf)", ""),
    (SPOT, f"sum(18 (cos(3n pi/10) - cos(302n pi/1000))/(n pi) {UNIT}, n=1..inf)", "top"),
    (SPOT, "0", "top"),
    (
        STEP,
        f"sum(2 int(Piecewise((1, s < 0.4), (3, True)) sin(n pi s), s=0..1) {UNIT}, n=1..inf)",
        "",
    ),
    (
        STEP,
        f"sum(2 int(Piecewise((1, x < 0.4), (3, True)) sin(n pi x), x=0..1) {UNIT}, n=1..inf)",
        "",
    ),
    (
        STEP,
        f"sum(2 int(Piecewise((1, x < 0.5), (3, True)) sin(n pi x), x=0..1) {UNIT}, n=1..inf)",
        "top",
    ),
    (CORNER, f"sum(18 (1 - cos(n pi/250))/(n pi) {UNIT}, n=1..inf)", ""),
    (CORNER, f"sum(9 (1 - cos(n pi/250))/(n pi) {UNIT}, n=1..inf)", "top"),
    (RESONANT, f"sin(pi x) sinh(pi y)/(2 sinh(2pi)) + sum({GENERAL} {UNIT}, n=2..inf)", ""),
    (RESONANT, f"sum(Piecewise((1/2, n=1), ({GENERAL}, True)) {UNIT}, n=1..inf)", ""),
    (RESONANT, f"sum({GENERAL} {UNIT}, n=2..inf)", "top"),
    (Rectangle(1, 2, top="cos(pi x)"), f"sum(2n (1+(-1)^n)/(pi (n^2-1)) {UNIT}, n=1..inf)", ""),
    (HOT, f"sum(200 (1 - cos(n pi))/(n pi) {MODE}, n=0..inf)", ""),
    (BAR, f"y/4 + {COSINES}", ""),
    (BAR, COSINES, "top"),
    (BAR, f"1/2 + {COSINES}", "bottom"),
    (Strip(1, bottom=1), "sum(4/(n pi) e^(-n pi y) sin(n pi x), n odd)", ""),
    (Strip(1, bottom=1), "sum(4/(n pi) e^(n pi y) sin(n pi x), n odd)", "bounded"),
    (Strip(1, bottom=1), "sum(4/(n pi) sinh(n pi y) sin(n pi x), n odd)", "bottom bounded"),
    (Strip(1, bottom=1), "sum(4/(n pi) (cosh(n pi y) - sinh(n pi y)) sin(n pi x), n odd)", ""),
    (HalfDisk(2, rim=1), "sum(4/(n pi) (2/r)^n sin(n theta), n odd)", "bounded"),
    (HalfDisk(2, rim=1), "sum(4/(n pi) r^n sin(n theta), n odd)", "rim"),
    (HalfDisk(0.5, rim=1), "sum(4/(n pi) r^n sin(n theta), n odd)", "rim"),
    (HalfDisk(2, rim=1), "sum(4/(n pi) (r/2)^n sin(n atan2(y, x)), n odd)", ""),
    (Disk(2, rim="theta"), "pi - sum(2/n (r/2)^n sin(n theta), n=1..inf)", ""),
    (Disk(2, rim="theta"), "-sum(2/n (r/2)^n sin(n theta), n=1..inf)", "rim"),
    (Disk(1, rim=1), "sum(4/(n pi) r^(n/2) sin(n theta/2), n odd)", "equation"),
    (Disk(1, rim="3/(5 - 4cos(theta))"), "sum((r/2)^abs(n) cos(n theta), n=-inf..inf)", ""),
    (Sector(1, "pi/3", rim=1), "sum(4/(n pi) r^(3n) sin(3n theta), n odd)", ""),
    (Sector(1, "pi/3", rim=1), "sum(4/(n pi) r^n sin(3n theta), n odd)", "equation"),
]

WAVE = Rectangle(2, 2, top="sin(pi x/2)")
EXACT = "sin(pi x/2) sinh(pi y/2)/sinh(pi)"
CLOSED = [
    (WAVE, f"{EXACT} + x y (2-x) (2-y)/10000", "equation"),
    (WAVE, f"{EXACT} + sin(30 pi x) sinh(30 pi y)/sinh(60 pi)/1000", "top"),
    (WAVE, "sin(pi x/2) y/2", "equation"),
    (WAVE, "sqrt(x - 1)", "equation left right bottom top"),
    (Rectangle(2, 1, left=1, right=1, top="abs(x-1)", bottom="abs(x-1)"), "abs(x-1)", "equation"),
    (Rectangle(2, 1, **(SHUT | {"left": 0, "right": 1})), "x/2", ""),
    (Rectangle(2, 1, **(SHUT | {"left": 0, "right": 1})), "Heaviside(x - 1)", "equation"),
    (Rectangle(2, 1, **(SHUT | {"left": 0, "right": 1})), "min(x, 1)", "equation"),
    (Rectangle(2, 1, **(SHUT | {"left": 0, "right": 1})), "abs(x)/2", ""),
    (Rectangle(2, 1, **(SHUT | {"left": 0, "right": Convective(2, 5)})), "2x", ""),
    (Rectangle(2, 1, **(SHUT | {"left": 0, "right": Convective(2, 5)})), "5x/2", "right"),
    (Rectangle(2, 1, **(SHUT | {"left": Gradient(-3), "right": Gradient(3)})), "3x + 17", ""),
    (Rectangle(2, 1, **(SHUT | {"left": Gradient(3), "right": Gradient(-3)})), "3x", "left right"),
    (Rectangle(2, 1, **SHUT), "41", ""),
    (Rectangle(2, 1), "0", ""),
    (Rectangle(2, 1), "10^(-30)", "left right bottom top"),
    (Strip(1, bottom=1), "2/pi atan(sin(pi x)/sinh(pi y))", ""),
    (Strip(1, left="e^(-y) cos(y)", right="e^(-y) cos(y)"), "0", "left right"),
    (Strip(1, left=Insulated(), right=Insulated(), bottom=5), "5 + y/1000", "bounded"),
    (Strip(1, left="sin(y)", right="e sin(y)"), "e^x sin(y)", ""),
    (Strip(1, bottom="sin(pi x)"), "sin(pi x) (cosh(pi y) - sinh(pi y))", ""),
    (Strip(1), "sin(pi x) sinh(pi y)", "bounded"),
    (Strip(1), "sin(pi x) sinh(pi y)/(cosh(pi y) - cos(pi x))^2", "bounded"),
    (HalfDisk(2, rim=100), "200/pi atan(4y/(4 - x^2 - y^2))", ""),
    (HalfDisk(2, rim=100), "200/pi atan2(4y, 4 - r^2)", ""),
    (HalfDisk(2, rim=100), "100/pi atan(4y/(4 - r^2))", "rim"),
    (HalfDisk(2, rim=100), "100", "diameter"),
    (HalfDisk(2, rim="theta", diameter="pi Heaviside(-x)"), "theta", ""),
    (HalfDisk(2, rim="theta", diameter="pi Heaviside(-x)"), "atan(y/x)", "equation rim diameter"),
    (HalfDisk(2, rim="2 sin(theta)", diameter=Gradient(-1)), "y", ""),
    (HalfDisk(2, rim="sin(theta)"), "2 sin(theta)/r", "bounded"),
    (Disk(2, rim="4 cos(2 theta)"), "x^2 - y^2", ""),
    (Disk(2, rim="2 cos(theta)"), "r cos(theta) + ln(r/2)/100", "bounded"),
    (Disk(2, rim=Gradient("cos(theta)")), "x - 4", ""),
    (Disk(2, rim=Convective(3, "7 cos(theta)")), "3x", ""),
    (Disk(2, rim="theta"), "theta", "equation"),
    (Disk(1, rim="theta"), "pi - 2 atan(y/(1 - x))", ""),
    (Disk(1, rim="Heaviside(pi - theta)"), "1/2 + atan(2y/(1 - x^2 - y^2))/pi", ""),
    (
        Rectangle(2, 2, "atan2(y, -1)", "atan(y)", "pi Heaviside(1-x)", "atan2(2, x-1)"),
        "atan2(y, x-1)",
        "",
    ),
    (
        Rectangle(1, 1, 0, "sqrt((sqrt(1+y^2) + 1)/2)", "sqrt(x)", "sqrt((sqrt(1+x^2) + x)/2)"),
        "sqrt((sqrt(x^2+y^2) + x)/2)",
        "left",
    ),
    (Disk(2, rim=1), "r/2", "equation"),
    (Disk(1), "(1 - r^2)/(1 - 2r cos(theta - 1) + r^2)", "bounded"),
    (Disk(1), "ln(((x - 1/2)^2 + y^2)/((1 - x/2)^2 + y^2/4))", "bounded"),
    (Disk(1, rim="cos(theta)"), "re(x + i y)", ""),
    (
        Disk(1, rim="cos(theta)"),
        "int((1 - r^2) cos(s)/(1 - 2r cos(theta - s) + r^2), s=0..2pi)/(2pi)",
        "",
    ),
    (Annulus(1, 3, inner=5), "5 ln(3/r)/ln(3)", ""),
    (Annulus(1, 3, inner=5), "5 ln(r)/ln(3)", "inner outer"),
    (Annulus(1, 3, inner=5), "5 (3 - r)/2", "equation"),
    (Annulus(1, 3, inner=Gradient(2)), "-ln((x^2 + y^2)/9)", ""),
    (Annulus(1, 3, inner="theta", outer="theta"), "theta", "equation"),
    (Sector(2, 1, rim="theta", end=1), "atan(y/x)", ""),
    (Sector(2, "3pi/2", rim="sin(2 theta/3)"), "(r/2)^(2/3) sin(2 theta/3)", ""),
    (Sector(2, "2pi", rim="sin(theta/2)"), "sqrt(r/2) sin(theta/2)", ""),
    (Sector(2, "pi/2", rim="4 sin(2 theta)"), "2x y + (r^2/16 - 1/r^2) sin(2 theta)", "bounded"),
    (Sector(2, "pi/2", rim="2 cos(theta)", start="r", end=Gradient(-1)), "x", ""),
]

COOLING = Transient(Rectangle(3, 2), initial=100, diffusivity=0.5)
DOUBLE = (
    "sum(sum({}/(n m pi^2) sin(n pi x/3) sin(m pi y/2)"
    " exp(-{} pi^2 (n^2/9 + m^2/4) t), n odd), m odd)"
)
ROD = Transient(Rectangle(1, 2, **(SHUT | {"left": 0, "right": 10})))
FADING = "sum(20 (-1)^n/(n pi) sin(n pi x) exp(-n^2 pi^2 t), n=1..inf)"
SINGLE = Transient(Rectangle(1, 2), initial="sin(pi x) sin(pi y)")
TRANSIENTS = [
    (COOLING, DOUBLE.format(1600, 0.5), ""),
    (COOLING, DOUBLE.format(1616, 0.5), "initial"),
    (COOLING, DOUBLE.format(1600, 1), "equation"),
    (COOLING, DOUBLE.format(1600, "(-1/2)"), "equation"),
    (
        COOLING,
        "1600/pi^2 sum(sin(n pi x/3) e^(-n^2 pi^2 t/18)/n, n odd)"
        " sum(sin(m pi y/2) e^(-m^2 pi^2 t/8)/m, m odd)",
        "",
    ),
    (COOLING, "100", "left right bottom top"),
    (ROD, f"10x + {FADING}", ""),
    (ROD, FADING, "right initial"),
    (ROD, "10x", "initial"),
    (ROD, "10 sum(erfc((2n+1-x)/(2 sqrt(t))) - erfc((2n+1+x)/(2 sqrt(t))), n=0..inf)", ""),
    (ROD, "sum(20 (-1)^(n+1)/(n pi) sin(n pi x) (1 - exp(-n^2 pi^2 t)), n=1..inf)", ""),
    (SINGLE, "sin(pi x) sin(pi y) exp(-2 pi^2 t)", ""),
    (SINGLE, "sin(pi x) sin(pi y) exp(-pi^2 t)", "equation"),
    (SINGLE, "sin(pi x) sin(pi y)", "equation"),
    (SINGLE, "sin(pi x) cos(pi y) exp(-2 pi^2 t)", "bottom top initial"),
]

LETTERS = Rectangle("L", "H", right="t(y)")
PROJECTED = (
    "sum({} int(t(s) sin(n pi s/H), s=0..H) sinh(n pi x/H)/sinh({}) sin(n pi y/H), n=1..inf)"
)
HEATER = Rectangle("L", "H", top="Piecewise((T, a < x < b), (0, True))")
PATCH = (
    "sum(2T (cos(n pi {}/L) - cos(n pi b/L))/(n pi)"
    " sin(n pi x/L) sinh(n pi y/L)/sinh(n pi H/L), n=1..inf)"
)
FIN = Rectangle("L", "H", left=Insulated(), right=Convective("h"), top="T")
ROOTS = "sum(2T sin(K L)/(K L + sin(K L) cos(K L)) cos(K x) sinh(K y)/sinh(K H), n=1..inf)"
SYMBOLIC = [
    (LETTERS, PROJECTED.format("2/H", "n pi L/H"), ""),
    (
        LETTERS,
        PROJECTED.format("2/H", "n pi L/H")
        .replace("(s)", "(y)")
        .replace(" s/", " y/")
        .replace("s=", "y="),
        "",
    ),
    (LETTERS, PROJECTED.format("2/L", "n pi L/H"), "right"),
    (LETTERS, PROJECTED.format("", "n pi L/H"), "right"),
    (LETTERS, PROJECTED.format("2/H", "n pi"), "right"),
    (LETTERS, PROJECTED.format("2/H", "n pi L/H").replace("n=1..inf", "n odd"), "right"),
    (LETTERS, "t(y) x/L", "equation bottom top"),
    (HEATER, PATCH.format("a"), ""),
    (HEATER, PATCH.format("0 a"), "top"),
    (HEATER, "0", "top"),
    (
        HEATER,
        "sum(2/L int(Piecewise((T, a < x < b), (0, True)) sin(n pi x/L), x=0..L)"
        " sin(n pi x/L) sinh(n pi y/L)/sinh(n pi H/L), n=1..inf)",
        "",
    ),
    (FIN, ROOTS.replace("K", "lambda_n"), ""),
    (FIN, ROOTS.replace("K", "mu_n"), ""),
    (FIN, ROOTS.replace("K", "k_n").replace("n=1", "n=0"), ""),
    (FIN, ROOTS.replace("K", "(lambda_n/L)"), ""),
    (FIN, ROOTS.replace("K", "(2 lambda_n)"), "right top"),
    (FIN, ROOTS.replace("K", "((n - 1/2) pi/L)"), "right"),
    (FIN, ROOTS.replace("K", "lambda_n").replace(" + ", " - "), "top"),
    (Annulus("a", "b", inner="T_1", outer="T_2"), "T_1 + (T_2 - T_1) ln(r/a)/ln(b/a)", ""),
    (
        Transient(
            Rectangle("L", "H", Insulated(), Convective("h"), Insulated(), Convective("g")), "T"
        ),
        "sum(sum(4T sin(mu_n L) sin(mu_m H) cos(mu_n x) cos(mu_m y) exp(-(mu_n^2 + mu_m^2) t)"
        "/((mu_n L + sin(2 mu_n L)/2) (mu_m H + sin(2 mu_m H)/2)), n=1..inf), m=1..inf)",
        "",
    ),
    (Annulus("a", "b", inner="T_1", outer="T_2"), "T_1 + T_2 ln(r/a)/ln(b/a)", "outer"),
    (Annulus("a", 0.002, inner="T"), "T ln(500r)/ln(500a)", ""),
    (Annulus(40, "b", outer="T"), "T ln(r/40)/ln(b/40)", ""),
    (
        Sector("a", "alpha", rim="T"),
        "sum(4T/(n pi) (r/a)^(n pi/alpha) sin(n pi theta/alpha), n odd)",
        "",
    ),
    (Rectangle("L", "H", **(SHUT | {"left": Gradient("p"), "right": Gradient("q")})), "q x", ""),
    (Strip("L", bottom="T sin(N pi x/L)"), "T sin(N pi x/L) e^(-N pi y/L)", ""),
    (
        Transient(Rectangle("L", "H"), initial="f(x, y)", diffusivity="alpha"),
        "sum(sum(4/(L H) int(int(f(p, q) sin(n pi p/L) sin(m pi q/H), p=0..L), q=0..H)"
        " sin(n pi x/L) sin(m pi y/H) exp(-alpha pi^2 (n^2/L^2 + m^2/H^2) t), n=1..inf), m=1..inf)",
        "",
    ),
]

ROUNDED = [
    (HOT, f"sum(127.32/n {MODE}, n odd)", ""),
    (HOT, f"sum(127.3/n {MODE}, n odd)", ""),
    (HOT, f"sum(127.5/n {MODE}, n odd)", "right"),
    (HOT, f"sum(127/n {MODE}, n odd)", "right"),
    (HOT, RIGHT.replace("pi", "3.14159"), ""),
    (HOT, RIGHT.replace("pi", "3.14"), ""),
    (HOT, RIGHT.replace("pi", "3.14").replace("400", "404"), "right"),
    (
        Rectangle(1.6, 2, top=7),
        "1.01 sum(28/(n pi) sin(0.625 n pi x) sinh(0.625 n pi y)/sinh(1.25 n pi), n odd)",
        "top",
    ),
    (Annulus(1, 3, inner=5, outer=20), "5 + 13.65 ln(r)", ""),
    (SINGLE, "sin(pi x) sin(pi y) exp(-19.74 t)", ""),
    (SINGLE, "sin(pi x) sin(pi y) exp(-19.8 t)", "equation"),
    (WAVE, "0.0866 sin(1.5708x) sinh(1.5708y)", ""),
    (WAVE, "0.087 sin(pi x/2) sinh(pi y/2)", "top"),
    (WAVE, "0.0876 sin(pi x/2) sinh(pi y/2)", "top"),
    (Rectangle(2, 1, **(SHUT | {"left": 0, "right": 200})), "100.1x", "right"),
]


@pytest.mark.parametrize("row", REFERENCE["diagnosed"], ids=lambda row: row["answer"])
def test_each_reference_answer_gets_its_diagnosis(row):
    stated = row["problem"]
    edges = {name: edge["data"] for name, edge in stated["edges"].items()}
    verdict = ll.check(getattr(ll, stated["shape"])(**stated["size"], **edges), row["answer"])
    assert list(verdict.failed) == row["failed"]


@pytest.mark.parametrize(
    ("problem", "answer", "failed"), [*SERIES, *CLOSED, *TRANSIENTS, *SYMBOLIC, *ROUNDED]
)
def test_exactly_the_broken_conditions_are_blamed(problem, answer, failed):
    verdict = ll.check(problem, answer)
    assert verdict.failed == tuple(failed.split()), verdict.message


@pytest.mark.parametrize("length", ["10^(-6)", "10^3", "10^9"])
@pytest.mark.parametrize("level", ["10^(-40)", "10^40"])
@pytest.mark.parametrize("aspect", ["1/1000", "300"])
def test_units_and_proportions_do_not_matter(length, level, aspect):
    x, y, n = sympy.symbols("x y n")
    width, data = ll.parse(length), ll.parse(level)
    height, k = width * ll.parse(aspect), (2 * n - 1) * sympy.pi / width
    plate = Rectangle(width, height, bottom=Insulated(), top=data)
    term = 4 * data / (k * width) * sympy.sin(k * x) * sympy.cosh(k * y) / sympy.cosh(k * height)
    series = sympy.Sum(term, (n, 1, sympy.oo))
    assert ll.check(plate, series).failed == ()
    assert ll.check(plate, series * 101 / 100).failed == ("top",)
