"""Each usual slip gets its own name, and nothing else gets one."""

import pytest

from laplace_lessons.formulas import name_slip

COEFFICIENT = "2/(H sinh(n pi L/H)) int(t(y) sin(n pi y/H), y=0..H)"
TERM = "4T/(n pi) sinh(n pi x/H)/sinh(n pi L/H) sin(n pi y/H)"
SERIES = f"sum({TERM}, n odd)"
ROUND = "sum(4T/(n pi) (r/a)^n sin(n theta), n odd)"
QUARTERS = "sum(400/((2n-1) pi) sin((2n-1) pi x/(2L)), n=1..inf)"
SLIPS = [
    ("2/H int(t(y) sin(n pi y/H), y=0..H)", COEFFICIENT, "lost 1/sinh"),
    ("2 sinh(n pi L/H)/H int(t(s) sin(n pi s/H), s=0..H)", COEFFICIENT, "lost 1/sinh"),
    ("sum(4T/(n pi) sinh(n pi x/H) sin(n pi y/H), n odd)", SERIES, "lost 1/sinh"),
    ("1000 sin(pi x/2) sinh(pi y/2)", "1000 sin(pi x/2) sinh(pi y/2)/sinh(pi)", "lost 1/sinh"),
    ("cosh(k x)", "cosh(k x)/cosh(k L)", "lost 1/cosh"),
    ("int(t(y) sin(n pi y/H), y=0..H)/sinh(n pi L/H)", COEFFICIENT, "lost 2/L"),
    ("2 int(t(y) sin(n pi y/H), y=0..H)/sinh(n pi L/H)", COEFFICIENT, "lost 2/L"),
    ("int(x sin(n pi x), x=0..1)", "2 int(x sin(n pi x), x=0..1)", "lost 2/L"),
    ("T L (1-(-1)^n)/(n pi)", "2T(1-(-1)^n)/(n pi)", "lost 2/L"),
    ("sum(5 sin(n pi x/10)/n, n odd)", "sum(sin(n pi x/10)/n, n odd)", "lost 2/L"),
    ("n pi/L", "n pi/H", "L for H"),
    ("2/(L sinh(n pi L/H)) int(t(y) sin(n pi y/H), y=0..H)", COEFFICIENT, "L for H"),
    ("2/(L sinh(n pi H/L)) int(t(y) sin(n pi y/L), y=0..L)", COEFFICIENT, "L for H"),
    (SERIES.replace("sinh(n pi L/H)", "sinh(n pi)"), SERIES, "L for H"),
    ("sin(n pi y/a)", "sin(n pi y/b)", "L for H"),
    ("2(-1)^n/n", "2(-1)^(n+1)/n", "sign"),
    ("2(1+(-1)^n)/n", "2(1-(-1)^n)/n", "sign"),
    (f"-{SERIES}", SERIES, "sign"),
    ("e^(n pi y/10) sin(n pi x/10)", "e^(-n pi y/10) sin(n pi x/10)", "sign in exponent"),
    ("4T/(n pi)", "2T(1-(-1)^n)/(n pi)", "even terms kept"),
    ("4T/(n pi)", "4T/(n pi) if n odd else 0", "even terms kept"),
    (f"sum({TERM}, n=1..inf)", SERIES, "even terms kept"),
    ("sum(4 sin(n x)/n, n=1..inf)", "sum(2(1-cos(n pi)) sin(n x)/n, n=1..inf)", "even terms kept"),
    ("sum(sin(n x)/n, n odd)", "sum(sin(n x)/n, n=1..inf)", "even terms lost"),
    (SERIES.replace("4T", "2T"), SERIES, "factor of 2"),
    ("8T/(n pi)", "4T/(n pi)", "factor of 2"),
    ("4T/n", "4T/(n pi)", "lost pi"),
    ("sin(n x/L)", "sin(n pi x/L)", "lost pi"),
    (SERIES.replace("sin(", "cos("), SERIES, "sin for cos"),
    ("sin(n pi x/L)", "cos(n pi x/L)", "sin for cos"),
    (SERIES.replace("sinh", "cosh"), SERIES, "cosh for sinh"),
    (SERIES.replace("sinh(n pi x", "cosh(n pi x"), SERIES, "cosh for sinh"),
    ("sin(n pi x/H)", "sin(n pi y/H)", "x for y"),
    ("sinh(k y) sin(k x)", "sinh(k x) sin(k y)", "x for y"),
    ("sum(4T/(n pi) sinh(n pi y/L)/sinh(n pi H/L) sin(n pi x/L), n odd)", SERIES, "x for y"),
    ("r^-n sin(n theta)", "r^n sin(n theta)", "sign in exponent"),
    (ROUND.replace("r/a", "a/r"), ROUND, "sign in exponent"),
    (ROUND.replace("r/a", "2/r"), ROUND.replace("r/a", "r/2"), "sign in exponent"),
    ("(a/r)^n", "r^n/a^n", "sign in exponent"),
    ("(a/r)^2 sin(2 theta)", "(r/a)^2 sin(2 theta)", "sign in exponent"),
    ("r^-2 sin(2 theta)", "r^2 sin(2 theta)", "sign in exponent"),
    # Over 0 < x < L, the integral of 100 sin((2n - 1)πx/2L) is 200L/((2n - 1)π).
    (QUARTERS.replace("400", "200L"), QUARTERS, "lost 2/L"),
    (QUARTERS.replace("400", "600").replace("2L", "6"), QUARTERS.replace("2L", "6"), "lost 2/L"),
    (QUARTERS.replace("400", "200"), QUARTERS, "factor of 2"),
    ("4/n", "4 csch(n pi)/n", "lost 1/sinh"),
    ("4/n for n odd", "4/n", "even terms lost"),
    ("b^2/a^2", "a^2/b^2", "L for H"),
    ("127.3/n", "400/(n pi)", "rounded"),
    ("0.33 x", "x/3", "rounded"),
]


@pytest.mark.parametrize(("answer", "key", "name"), SLIPS)
def test_usual_slip_is_named(answer, key, name):
    assert name_slip(answer, key).name == name


@pytest.mark.parametrize(
    ("answer", "key"),
    [
        ("4T/(pi n)", "4T/(n pi)"),
        ("0", "4T/(n pi)"),
        ("7T/n^3", "4T/(n pi)"),
        ("x y", SERIES),
        ("sum(sin(n x)/n^2, n odd)", SERIES),
        ("(L - H) n", "(L - H) n^2"),
        ("1001 x", "1000 x"),
    ],
)
def test_right_or_unrelated_answer_has_no_slip(answer, key):
    assert name_slip(answer, key) is None


def test_spellings_of_one_slip_are_grouped_together():
    spellings = [
        "2/H int(t(y) sin(n pi y/H), y=0..H)",
        r"\int_0^H \frac{2t(s)}{H}\sin\frac{n\pi s}{H}ds",
    ]
    assert len({name_slip(answer, COEFFICIENT) for answer in spellings} - {None}) == 1
    assert all(name_slip(answer, COEFFICIENT) for answer in spellings)


def test_message_does_not_spell_out_the_missing_factor():
    message = name_slip("2/H int(t(y) sin(n pi y/H), y=0..H)", COEFFICIENT).message
    assert "your formula" in message.lower()
    assert "sinh" not in message


@pytest.mark.parametrize(
    ("answer", "key"),
    [
        ("-n^2 pi^2/l", "-(n pi/l)^2"),
        ("n pi/2", "n pi/L"),
        ("100 y", "100 y/H"),
        ("-pi^2/L sin(pi x/L)", "-(pi/L)^2 sin(pi x/L)"),
        ("2L/H int(t(y), y=0..H)", "2/H int(t(y), y=0..H)"),
        ("a/b", "sqrt(a/b)"),
        ("n pi/(L + H)", "n pi/(2L)"),
        ("n pi/L", "n pi/l"),
        ("x^2 + y^2", "2 x y"),
        ("cos(n pi/2)/n^2", "sin(n pi/2)/n^2"),
        ("0.99 x", "x"),
        ("5 + ln(a/r)", "5 + ln(r/a)"),
        ("sum(sin(n pi x)/n, n odd)", "sum(4 sin(n pi x)/n, n odd)"),
        ("sum(3 sin(n pi x/6)/n, n=1..inf)", "sum(2 sin(n pi x/6)/n, n=1..inf)"),
    ],
)
def test_a_chance_likeness_to_a_slip_is_not_named(answer, key):
    assert name_slip(answer, key) is None


def test_an_eigenvalue_is_not_told_to_check_its_normalisation():
    assert "normalis" not in name_slip("2n pi/L", "n pi/L").message
