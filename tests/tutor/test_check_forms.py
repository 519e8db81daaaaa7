"""Right answers in forms unlike the solver's, and errors that are slight or close to a corner."""

import pytest

import laplace_lessons as ll
from laplace_lessons import Convective, Disk, Gradient, Rectangle, Transient

SHUT = ll.Insulated()


def transform(level, height=2, time=""):
    """The finite sine transform's answer for a plate of width 1 with its top at `level`."""
    rate = f"pi^2 (n^2 + m^2/{height}^2)"
    return (
        f"sum(sum(8 ({level}) m (-1)^(m+1)/(n {height}^2 {rate}) {time.format(rate)}"
        f" sin(n pi x) sin(m pi y/{height}), n odd), m=1..inf)"
    )


WARM = ll.Strip(4, 20, 20, 70)
FOLDED = "70 - sum({}/(n pi) sin(n pi x/4) (1 - e^(-n pi y/4)), n odd)"
TOP = Rectangle(1, 2, top=100)
RISING = "(1 - e^(-{} t))"
TENT = [(0, 0), (0.3, 1), (1, 0)]
FED = "t + sum(2 (-1)^n/(n pi)^2 cos(n pi x) (1 - e^(-n^2 pi^2 t)), n=1..inf)"
AS_A_SUM = [
    (WARM, FOLDED.format(200), ""),
    (WARM, FOLDED.format(202), "left right"),
    (ll.HalfDisk(2, 100, 20), "100 - sum(320/(n pi) sin(n theta) (1 - (r/2)^n), n odd)", ""),
    (TOP, transform(100), ""),
    (TOP, transform(101), "top"),
    (TOP, transform(100).replace("(n^2", "(2n^2"), "equation"),
    (Rectangle(1, 2, bottom=100), transform(100), "bottom top"),
    (Rectangle(1, 30, top=100), transform(100, 30), ""),
    (Rectangle(1, 30, top=100), transform(100, 30).replace("(n^2", "(2n^2"), "equation"),
    (Transient(TOP), transform(100, time=RISING), ""),
    (Transient(TOP, diffusivity=2), transform(100, time=RISING), "equation"),
    (Transient(Rectangle(1, 2, SHUT, Gradient(1), SHUT, SHUT)), FED, ""),
    (Transient(Rectangle(1, 2, SHUT, Gradient(1.01), SHUT, SHUT)), FED, "right"),
    (
        Rectangle(1, 2, bottom=TENT, top=TENT),  # The sum is the tent itself, with its kink.
        "sum(2 sin(0.3 n pi)/(0.21 (n pi)^2) sin(n pi x), n=1..inf)",
        "equation",
    ),
]

LEFT = Rectangle(3, 2, left=100)
ACROSS = "sum(400/(n pi) ({}) sin(K y), n odd)"
SIDES = Rectangle("a", 2, "f(y)", "g(y)")
CANCELLING = [
    (LEFT, ACROSS.format("(1 - coth(3K)) e^(K x)/2 + (1 + coth(3K)) e^(-K x)/2"), ""),
    (LEFT, ACROSS.format("cosh(K x) (1 - tanh(K x)/tanh(3K))"), ""),
    (
        SIDES,
        "sum((int(f(s) sin(K s), s=0..2) cosh(K x)"
        " + int((g(y) - f(y) cosh(K a)) sin(K y), y=0..2) sinh(K x)/sinh(K a)) sin(K y), n=1..inf)",
        "",
    ),
    (
        ll.Annulus(1, 2, inner="sign(pi - theta)"),
        "sum(4/(n pi) (cosh(n ln(r)) - coth(n ln(2)) sinh(n ln(r))) sin(n theta), n odd)",
        "",
    ),
    (
        ll.Annulus(1, 2, inner="sign(pi - theta)"),
        "sum(4/(n pi) ((1 - 4^n/(4^n - 1)) r^n + 4^n/(4^n - 1) r^(-n)) sin(n theta), n odd)",
        "",
    ),
]

ANY_RIM = Disk("a", rim="f(theta)")
POISSON = "int(f(s) ({} + sum((r/a)^n cos(n (theta - s)), n=1..inf)), s=0..2pi)/pi"
REWRITTEN = [
    (ANY_RIM, POISSON.format("1/2"), ""),
    (Disk(2, "theta"), "pi + sum(i/n (r/2)^n (e^(i n theta) - e^(-i n theta)), n=1..inf)", ""),
    (Disk(3, "sign(pi - theta)"), "4/pi sum(im((x + i y)^n)/(n 3^n), n odd)", ""),
    (Disk(2, Gradient("cos(theta)")), "x + A_0/2", ""),
]

LAGGED = Rectangle(3, 2, 100, Convective("10^(-6)", 50), SHUT, SHUT)
TRICKLE = (
    "sum(4 ({})/(n pi (10^6 n pi/3 cosh(2n pi/3) + sinh(2n pi/3))) sinh(n pi y/3) sin(n pi x/3),"
    " n odd)"
)
NOTCHED = Rectangle(1, 2, top="1 - Heaviside(0.001 - x)/10")
UNIT = "sin(n pi x) sinh(n pi y)/sinh(2n pi)"
SLIGHT = [
    (LAGGED, "100 - 50x/(10^6 + 3)", ""),
    (LAGGED, "100 - 101x/(2 (10^6 + 3))", "right"),
    (Rectangle(3, 2, top=Convective("10^(-6)", 50)), TRICKLE.format(50), ""),
    (Rectangle(3, 2, top=Convective("10^(-6)", 50)), TRICKLE.format("101/2"), "top"),
    (NOTCHED, f"sum((2 - 2 (-1)^n - (1 - cos(n pi/1000))/5)/(n pi) {UNIT}, n=1..inf)", ""),
    (NOTCHED, f"sum(4/(n pi) {UNIT}, n odd)", "top"),
]


@pytest.mark.parametrize(
    ("problem", "answer", "failed"), [*AS_A_SUM, *CANCELLING, *REWRITTEN, *SLIGHT]
)
def test_the_form_of_an_answer_does_not_change_its_verdict(problem, answer, failed):
    verdict = ll.check(problem, answer.replace("K", "(n pi/2)"))
    assert verdict.failed == tuple(failed.split()), verdict.message


def test_a_plate_too_long_to_follow_from_inside_gets_no_verdict_rather_than_blame():
    with pytest.raises(ll.InputError, match="could not be marked"):
        ll.check(Rectangle(1, 70, top=100), transform(100, 70))


def test_a_root_at_a_corner_does_not_make_a_transient_too_big_to_check():
    problem = Transient(Rectangle(1, 2, "sqrt(y)", 0, Gradient("exp(-2x)"), "cos(pi x)"), "x y")
    assert ll.check(problem, ll.solve(problem).formula).failed == ()


@pytest.mark.parametrize(
    ("data", "coefficient", "failed"),
    [
        ("40 + 40 cos(pi x)", "40 (sin(n pi)/(n pi) + sin((n-2) pi)/((n-2) pi))", ()),
        ("40 + 40 cos(pi x)", "80 sin(n pi)/(n pi) + 40 sin((n-2) pi)/((n-2) pi)", ("bottom",)),
        ("x", "4 (cos(n pi) - 1)/(n pi)^2 + 3 sin(n pi)/(n pi)", ()),
    ],
)
def test_a_zero_mode_given_as_a_limit_stays_bounded_along_a_strip(data, coefficient, failed):
    strip = ll.Strip(2, left=ll.Insulated(), right=ll.Insulated(), bottom=data)
    series = f"sum(({coefficient}) cos(n pi x/2) e^(-n pi y/2), n=0..inf)"
    assert ll.check(strip, series).failed == failed


def test_an_infinite_zero_mode_is_refused():
    with pytest.raises(ll.InputError, match="n = 0 divides by zero"):
        ll.check(ll.Strip(2, bottom=1), "sum(cos(n pi x/2) e^(-n pi y/2)/n, n=0..inf)")


def test_the_angle_of_a_complex_number_can_be_typed():
    wedge = ll.Sector(1, "pi/2", end=100, rim="200 theta/pi")
    assert ll.check(wedge, "200/pi arg(x + i y)").correct


def test_a_letter_in_the_wrong_case_is_pointed_out():
    with pytest.raises(ll.InputError, match=r"Did you mean l\?"):
        ll.check(ll.Rectangle("l", "l", top="x"), "x y/L")
