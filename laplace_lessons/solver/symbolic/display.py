"""A solution's formula as TeX, broken into lines, with its eigenvalues explained."""

from __future__ import annotations

import sympy
from sympy import Expr

from laplace_lessons.formulas import symbol, to_tex
from laplace_lessons.solver.symbolic.eigen import Eigenvalue, with_named_roots


def equation_lines(name: str, formula: Expr) -> list[str]:
    """`name = formula` as lines for an `aligned` block: one for each series, then the notes."""
    terms = sympy.Add.make_args(with_named_roots(formula))
    long = [term for term in terms if term.has(sympy.Sum) or sympy.count_ops(term) > 12]
    long.sort(key=lambda term: (term.has(sympy.Symbol("t")), sympy.default_sort_key(term)))
    short = sympy.Add(*(term for term in terms if term not in long))
    first, *rest = map(to_tex, ([short] if short != 0 or not long else []) + long)
    lines = [f"{name} &= {first}"]
    lines += [rf"&\quad {'' if tex.startswith('-') else '+'} {tex}" for tex in rest]
    return lines + [f"&{note}" for note in eigenvalue_notes(formula)]


def eigenvalue_notes(formula: Expr) -> list[str]:
    notes = {
        rf"\text{{where }} \{root.letter}_1, \{root.letter}_2, \ldots "
        r"\text{ are the positive roots of } "
        + " = ".join(map(to_tex, root.equation(symbol(root.letter))))
        for root in formula.atoms(Eigenvalue)
    }
    return sorted(notes)


def aligned(lines: list[str]) -> str:
    return r"\begin{aligned}" + r" \\ ".join(lines) + r"\end{aligned}"
