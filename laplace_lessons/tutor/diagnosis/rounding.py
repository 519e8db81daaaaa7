"""Decimals that may stand for longer numbers, as 127.32 does for 400/π."""

from __future__ import annotations

import re
from decimal import Decimal

import sympy
from sympy import Expr

from laplace_lessons.formulas import parse
from laplace_lessons.formulas.reader import as_expr
from laplace_lessons.solver import Problem

FEWEST_FIGURES = 3
MOST_DECIMALS = 8
_DECIMAL = re.compile(r"(?<![\d.])\d*\.\d+(?!\.?\d)")


def nudged(answer: str | float | Expr, problem: Problem) -> dict[str, Expr]:
    """For each decimal that may be rounded, the formula with half a last digit added to it.

    A decimal of fewer than three figures is exact, and so is one that the problem states.
    """
    stated = {Decimal(text) for text in _DECIMAL.findall(repr(problem))}

    def may_be_rounded(text: str) -> bool:
        figures = len(Decimal(text).as_tuple().digits)
        return FEWEST_FIGURES <= figures < 15 and Decimal(text) not in stated

    if isinstance(answer, sympy.Basic):
        expr = as_expr(answer)
        floats = {f"{abs(float(f)):.15g}": f for f in sorted(expr.atoms(sympy.Float))}
        texts = [text for text in floats if "." in text and may_be_rounded(text)]
        return {
            text: expr.xreplace({floats[text]: floats[text] + _half_digit(text)})
            for text in texts[:MOST_DECIMALS]
        }
    typed = str(answer)
    texts = list(filter(may_be_rounded, dict.fromkeys(_DECIMAL.findall(typed))))

    def longer(text: str) -> str:
        return _DECIMAL.sub(lambda found: found[0] + "5" * (found[0] == text), typed)

    return {text: parse(longer(text)) for text in texts[:MOST_DECIMALS]}


def _half_digit(text: str) -> float:
    return 0.5 * 10.0 ** int(Decimal(text).as_tuple().exponent)
