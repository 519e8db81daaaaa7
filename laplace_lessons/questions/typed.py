"""Read what is typed as an answer: a number, a formula, or equations such as C = 0, k = n pi/H."""

import math
import re
from dataclasses import dataclass

import sympy as sp

from laplace_lessons import formulas
from laplace_lessons.errors import InputError

# Any number rounded to three significant figures is within this fraction of itself.
DEFAULT_TOLERANCE = 0.005


@dataclass(frozen=True)
class Statement:
    """`left = right`, or a bare formula if `left` is None."""

    left: sp.Expr | None
    right: sp.Expr
    tex: str
    notes: tuple[str, ...] = ()


def read_statements(text: str) -> tuple[Statement, ...]:
    """The equations in a text, or the one formula that it is."""
    try:
        equations = formulas.parse_equations(text)
    except InputError:
        if re.match(r"[^(){}=]*=[^(){}=]*=", text):
            raise  # Several equations were meant, so theirs is the error that helps.
        return (read_formula(text),)
    return tuple(
        Statement(each.lhs, each.rhs, " = ".join(map(formulas.to_tex, each.args)))
        for each in equations
    )


def read_formula(text: str) -> Statement:
    reading = formulas.read(text)
    return Statement(None, reading.expr, reading.tex, reading.notes)


def read_labelled(text: str, label: str) -> Statement:
    """One formula. The box's label may be typed again, as in λ² = ..., or as kL = ... for k."""
    try:
        return read_formula(text)
    except InputError as refusal:
        try:
            (statement,), asked = read_statements(text), formulas.parse(label.strip("$= "))
        except ValueError:
            raise refusal from None
        left, value = statement.left, None
        if left is not None and left.is_Pow and asked.is_Pow:
            value = statement.right if left.base.is_Symbol and left.exp == asked.exp else None
        elif left is not None and asked.is_Symbol:
            for name in (asked, formulas.symbol(asked.name.split("_")[0])):
                value = value_given(statement, name) if left.has(name) else value
        if value is None:
            raise
        return Statement(None, value, statement.tex)


def read_number(text: str) -> Statement:
    """A formula for a number, which may be offered as approximate."""
    text = re.sub(r"(?i)^\s*(?:about\b|approx\w*\.?|roughly\b|[≈~])", "", text).replace("≈", "=")
    try:
        return read_formula(text)
    except InputError:
        if unit := re.fullmatch(r"\s*[-−+]?[\d.,]+\s*([A-Za-z°][A-Za-z°/ ]*)", text):
            raise InputError(f"Type the number alone, without “{unit[1].strip()}”.") from None
        raise


def value_given(statement: Statement, name: sp.Symbol) -> sp.Expr | None:
    """What an equation makes of `name`, if it is linear in it: kH = n pi gives k = n pi/H."""
    if statement.left is None:
        return None
    balance = statement.left - statement.right
    if name not in balance.free_symbols:
        # k_n and a lower-case c are other ways to write k and C.
        spellings = (name.name.lower(), f"{name.name.lower()}_n", name.name.lower().split("_")[0])
        if not (statement.left.is_Symbol and statement.left.name.lower() in spellings):
            return None
        return statement.right
    if statement.left == name and not statement.right.has(name):
        return statement.right
    slope = balance.diff(name)
    return None if slope == 0 or slope.has(name) else -balance.subs(name, 0) / slope


def number_in(formula: sp.Expr) -> float:
    """The value of a formula that has no letters in it."""
    if formula.free_symbols:
        letters = ", ".join(sorted(symbol.name for symbol in formula.free_symbols))
        raise InputError(f"This answer is a number, so leave out {letters} and any unit.")
    value = complex(formulas.evaluate(formula, {}))
    if value.imag or not math.isfinite(value.real):
        raise InputError("This does not come to a finite, real number.")
    return value.real


def read_number_key(text: str) -> tuple[float, float]:
    """The value and the tolerance in `25`, `25 ± 0.5` or `25 +- 2%`."""
    written, *rest = re.split(r"±|\+/?-|\\pm\b", text.replace("$", ""), maxsplit=1)
    value = number_in(formulas.parse(written))
    if not rest:
        return value, DEFAULT_TOLERANCE * abs(value)
    margin = rest[0].strip()
    tolerance = number_in(formulas.parse(margin.rstrip("\\% ")))
    if tolerance < 0:
        raise InputError("a tolerance cannot be negative")
    return value, tolerance * abs(value) / 100 if margin.endswith("%") else tolerance
