"""Typed text to SymPy and back, and whether two formulas are the same."""

from laplace_lessons.formulas.numeric import evaluate
from laplace_lessons.formulas.reader import parse
from laplace_lessons.formulas.symbols import by_name, symbol
from laplace_lessons.formulas.tex import to_tex

__all__ = ["by_name", "evaluate", "parse", "symbol", "to_tex"]
