"""Typed text to SymPy."""

from functools import cache
from typing import Any

import sympy as sp
from lark import Lark, LarkError, Tree

from laplace_lessons.errors import InputError
from laplace_lessons.formulas.symbols import symbol

_FUNCTIONS = "sinh cosh tanh coth sech sin cos tan atan exp log sqrt Abs Min Max Heaviside sign"
_GRAMMAR = rf"""
?start: both
?both: test | both "&" test -> both
?test: sum | sum REL sum
?sum: term | sum "+" term -> add | sum "-" term -> sub
?term: signed | term "*" signed -> mul | term "/" signed -> div | term power -> mul
?signed: power | "-" signed -> neg
?power: atom | atom ("^"|"**") signed -> pow
?atom: NUMBER | NAME | "(" both ")" | "(" both "," both ")" -> pair
     | FUNC "(" both ("," both)* ")" -> call
FUNC.2: /{_FUNCTIONS.replace(" ", "|")}|Piecewise|ln|abs|[fgt](?=\((x|y|theta)\))/
NAME: /pi|theta|alpha|True|[A-Za-z](_[a-z0-9]+)?/
NUMBER: /(\d+\.?\d*|\.\d+)(e-?\d+)?/
REL: /[<>]=?/
%ignore /\s+/
"""


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr")


def parse(text: str) -> sp.Expr:
    """The formula that the text spells."""
    try:
        return _build(_parser().parse(text.replace("π", " pi ").replace("θ", " theta ")))
    except LarkError as error:
        raise InputError(f"Cannot read {text!r} as a formula.") from error


def _build(node: Any) -> Any:
    if not isinstance(node, Tree):
        if node.type == "NAME":
            return {"pi": sp.pi, "e": sp.E, "True": sp.true}.get(str(node), symbol(str(node)))
        return sp.Rational(str(node)) if node.type == "NUMBER" else str(node)
    args = [_build(child) for child in node.children]
    if node.data == "call":
        name = {"ln": "log", "abs": "Abs"}.get(args[0], args[0])
        return (sp.Function(name) if len(name) == 1 else getattr(sp, name))(*args[1:])
    return {
        "both": sp.And,
        "test": lambda a, rel, b: sp.Rel(a, b, rel),
        "add": sp.Add,
        "sub": lambda a, b: a - b,
        "mul": sp.Mul,
        "div": lambda a, b: a / b,
        "neg": lambda a: -a,
        "pow": sp.Pow,
        "pair": sp.Tuple,
    }[node.data](*args)
