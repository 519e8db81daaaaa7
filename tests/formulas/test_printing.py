"""Formulas are printed as a textbook writes them."""

import re

import pytest
import sympy as sp
from latex2mathml.converter import convert

from laplace_lessons.formulas import parse, symbol, to_tex, to_text

TEXTBOOK = [
    ("T 4/(pi n)", r"\frac{4T}{n\pi}"),
    ("sin(x pi n/L)", r"\sin\frac{n\pi x}{L}"),
    ("log(r/a)", r"\ln\frac{r}{a}"),
    ("exp(-pi y n/10)", r"e^{-n\pi y/10}"),
    ("sinh(x/2) |x|", r"\left|{x}\right|\sinh\frac{x}{2}"),
    ("-x + L", "L - x"),
    ("1 - y^2 + x^2", "x^{2} - y^{2} + 1"),
    ("(1 - cos(n pi)) 2T/(n pi)", r"\frac{2T\left(1 - (-1)^{n}\right)}{n\pi}"),
    ("sin(theta n) r^n/a^n A'_n", r"A'_{n}\left(\frac{r}{a}\right)^{n}\sin(n\theta)"),
    ("lambda_nm^2 sin(x)^2", r"\lambda_{nm}^{2}\sin^{2} x"),
    (
        "sum(sin(n pi y/H) sinh(n pi x/H) 4T/(n pi sinh(n pi L/H)), n odd)",
        r"\sum_{n\ \mathrm{odd}} \frac{4T}{n\pi}\,\frac{\sinh(n\pi x/H)}{\sinh(n\pi L/H)}"
        r"\sin\frac{n\pi y}{H}",
    ),
    (
        "2 int(sin(n pi y/H) t(y), y=0..H)/(sinh(n pi L/H) H)",
        r"\frac{2}{H\sinh(n\pi L/H)}\int_{0}^{H} t(y)\sin\frac{n\pi y}{H}\,dy",
    ),
    ("sum(x^(4m-2), m=1..inf)", r"\sum_{n\ \mathrm{odd}} x^{2n}"),
    ("sum(n x^(2m-1), m=1..inf)", r"\sum_{m\ \mathrm{odd}} n x^{m}"),
    ("sum(m x^(2m-1), m=1..inf)", r"\sum_{m=1}^{\infty} m x^{2m - 1}"),
    ("sum(x^(2m-1), m=2..inf)", r"\sum_{m=2}^{\infty} x^{2m - 1}"),
    (
        "1 if 0 < x <= 5 else 0",
        r"\begin{cases} 1 & 0 < x \le 5 \\ 0 & \text{otherwise} \end{cases}",
    ),
]


@pytest.mark.parametrize(("typed", "tex"), TEXTBOOK)
def test_tex_reads_as_a_textbook_writes(typed, tex):
    assert to_tex(parse(typed)) == tex


@pytest.mark.parametrize(
    "typed", [*(typed for typed, _ in TEXTBOOK), "sech(x) |y| floor(x) max(x, 1) erf(x) arccosh(y)"]
)
def test_every_tex_command_becomes_mathml(typed):
    assert not re.search(r"\\[A-Za-z]", convert(to_tex(parse(typed))))


def test_float_is_printed_without_trailing_zeros():
    assert to_tex(2.5 * symbol("x")) == "2.5x"
    assert to_tex(1e-20) == r"1 \times 10^{-20}"
    assert parse(to_text(0.1 * symbol("x"))) == symbol("x") / 10


def test_text_is_what_a_student_could_type():
    assert to_text(parse("sum(4 sin(nx)/nπ, n odd)")) == "sum(4*sin(n*x)/(n*pi), n odd)"
    assert to_text(sp.log(symbol("lamda")) ** 2) == "ln(lambda)^2"
