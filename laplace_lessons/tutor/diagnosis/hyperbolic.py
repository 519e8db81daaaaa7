"""Cancel growing exponentials by algebra, where floating point would lose every digit.

cosh ky − coth kH sinh ky is about e^{−ky}, but each of its terms is about e^{+ky}.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import TypeAlias

import sympy
from sympy import Expr, S
from sympy.functions.elementary.hyperbolic import HyperbolicFunction

MOST_PRODUCTS = 600

# Σ number × factor × e^exponent, as (exponent, factor) -> number.
Waves: TypeAlias = dict[tuple[Expr, Expr], Expr]
Ratio: TypeAlias = tuple[Waves, Waves]
_ONE: Waves = {(S.Zero, S.One): S.One}


class _TooLong(Exception):
    """Multiplying out would take too long."""


def without_cancellation(total: Expr, coordinates: set[sympy.Symbol]) -> Expr | None:
    """A sum as one ratio of exponentials, if some of them cancel in it; otherwise None."""

    def grows(term: Expr) -> bool:
        waves = term.atoms(HyperbolicFunction, sympy.exp)
        return not term.has(sympy.Sum) and any(wave.free_symbols & coordinates for wave in waves)

    if not total.has(HyperbolicFunction):
        return None
    growing = [term for term in total.args if grows(term)]
    if len(growing) < 2:
        return None
    algebra = _Algebra()
    try:
        top, bottom = algebra.total(growing)
    except _TooLong:
        return None
    if not any(exponent.free_symbols & coordinates for exponent in algebra.cancelled):
        return None
    return sympy.Add(_written(top) / _written(bottom), *(t for t in total.args if t not in growing))


def _written(waves: Waves) -> Expr:
    return sympy.Add(*(c * factor * sympy.exp(e) for (e, factor), c in waves.items()))


@dataclass
class _Algebra:
    products: int = 0
    cancelled: tuple[Expr, ...] = ()

    def ratio(self, node: Expr) -> Ratio:
        if node.is_Add:
            return self.total(list(node.args))
        if node.is_Mul:
            top, bottom = _ONE, _ONE
            for above, below in map(self.ratio, node.args):
                top, bottom = self.times(top, above), self.times(bottom, below)
            return top, bottom
        if node.is_Pow and node.exp == -1 and node.has(HyperbolicFunction, sympy.exp):
            return self.ratio(node.base)[::-1]
        if isinstance(node, HyperbolicFunction | sympy.exp):
            if sympy.count_ops(node) > 20:
                raise _TooLong
            z = sympy.expand_mul(node.args[0])
            even = self.plus({(z, S.One): S.Half}, {(-z, S.One): S.Half})
            odd = self.plus({(z, S.One): S.Half}, {(-z, S.One): -S.Half})
            return {
                "exp": ({(z, S.One): S.One}, _ONE),
                "sinh": (odd, _ONE),
                "cosh": (even, _ONE),
                "tanh": (odd, even),
                "coth": (even, odd),
                "csch": (_ONE, odd),
                "sech": (_ONE, even),
            }[type(node).__name__]
        number, factor = node.as_coeff_Mul()
        return {(S.Zero, factor): number}, _ONE

    def total(self, terms: list[Expr]) -> Ratio:
        top, bottom = self.ratio(terms[0])
        for above, below in map(self.ratio, terms[1:]):
            if below == bottom:
                top = self.plus(top, above)
            else:
                top = self.plus(self.times(top, below), self.times(above, bottom))
                bottom = self.times(bottom, below)
        return top, bottom

    def plus(self, first: Waves, second: Waves) -> Waves:
        total = first | {key: first.get(key, 0) + number for key, number in second.items()}
        self.cancelled += tuple(key[0] for key, number in total.items() if number == 0)
        return {key: number for key, number in total.items() if number != 0}

    def times(self, first: Waves, second: Waves) -> Waves:
        if first is _ONE or second is _ONE:
            return second if first is _ONE else first
        self.products += len(first) * len(second)
        if self.products > MOST_PRODUCTS:
            raise _TooLong
        total: Waves = defaultdict(lambda: S.Zero)
        for (e, f), a in first.items():
            for (d, g), b in second.items():
                number, factor = (f * g).as_coeff_Mul()
                total[e + d, factor] += a * b * number
        return {key: number for key, number in total.items() if number != 0}
