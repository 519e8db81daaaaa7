"""TeX, Unicode and programmers' habits respelled plainly, remembering where each came from."""

import re
import unicodedata
from collections.abc import Callable

from laplace_lessons.formulas.reading.syntax import Source
from laplace_lessons.formulas.reading.vocabulary import FUNCTIONS, WHOLE_FUNCTIONS
from laplace_lessons.formulas.symbols import GREEK

# Ends a word without being a space, so that a\sin x is not asin x.
BREAK = "\u200b"
FRACTION = "\u2044"

_LETTERS = {name: letter for letter, name in GREEK.items()} | {"lambda": "λ", "pi": "π"}
_COMMANDS = {
    **_LETTERS,
    **{f"var{name}": _LETTERS[name] for name in ("theta", "phi", "epsilon", "rho")},
    **{name: f"{BREAK}{name}{BREAK}" for name in (*FUNCTIONS, *WHOLE_FUNCTIONS, "sum", "int")},
    **dict.fromkeys(("frac", "dfrac", "tfrac", "cfrac"), FRACTION),
    **dict.fromkeys(("cdot", "times", "ast"), "*"),
    **dict.fromkeys(("dots", "ldots", "cdots"), "..."),
    **dict.fromkeys(("le", "leq", "leqslant"), "<="),
    **dict.fromkeys(("ge", "geq", "geqslant"), ">="),
    **dict.fromkeys(("ne", "neq"), "!="),
    **dict.fromkeys(("quad", "qquad", ",", ";", ":", " "), " "),
    **dict.fromkeys(("limits", "nolimits", "displaystyle", "textstyle", "substack", "boxed"), ""),
    **dict.fromkeys(("!", "(", ")", "[", "]"), ""),
    **dict.fromkeys(("land", "wedge"), " and "),
    **dict.fromkeys(("lor", "vee"), " or "),
    "infty": "∞",
    "div": "/",
    "lt": "<",
    "gt": ">",
    "in": " in ",
    "to": " to ",
    "bmod": "%",
    "lvert": "⟦",
    "rvert": "⟧",
    "vert": "|",
    "{": "{",
    "}": "}",
    "\\": ";",
    "ell": "l",
    "lfloor": f"{BREAK}floor(",
    "rfloor": ")",
    "lceil": f"{BREAK}ceil(",
    "rceil": ")",
    "Sigma": f"{BREAK}sum{BREAK}",
    "prime": "'",
    "degree": "°",
    "pm": "±",
    "neg": " not ",
}
_CHARACTERS = {
    **dict.fromkeys("−–—‐‑‒", "-"),
    **dict.fromkeys("×·⋅∙•∗✕", "*"),
    **dict.fromkeys("÷∕⁄", "/"),
    **dict.fromkeys("′’‘´", "'"),
    **dict.fromkeys("≤⩽≦", "<="),
    **dict.fromkeys("≥⩾≧", ">="),
    **dict.fromkeys("º˚", "°"),
    **dict.fromkeys("Σ∑", f"{BREAK}sum{BREAK}"),
    **dict.fromkeys("\u200b\u200c\u200d\u2060\u2061\u2062\ufeff", BREAK),
    "∫": f"{BREAK}int{BREAK}",
    "√": f"{BREAK}sqrt{BREAK}",
    "∛": f"{BREAK}cbrt{BREAK}",
    "⌊": f"{BREAK}floor(",
    "⌋": ")",
    "⌈": f"{BREAK}ceil(",
    "⌉": ")",
    "∣": "|",
    "ˆ": "^",
    "≠": "!=",
    "∈": " in ",
    "∧": " and ",
    "∨": " or ",
    "→": " to ",
    "⋯": "...",
    "″": "''",
}
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁿⁱᵃᵇᶜᵈᵉᶠᵍʰᵏˡᵐᵖʳˢᵗʷˣʸᶻᴬᴮᴰᴴᴸᴺᴿᵀᵂᶿ"
_LOWERED = "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢₖₗₘₙₒₚᵣₛₜₓ"
_BRACED = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_SIZED = r"\\(?:left|right|[bB]igg?[lr]?)(?![A-Za-z])\s*"


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("⁄", "/").replace("−", "-")


def _character(match: re.Match[str]) -> str:
    return _CHARACTERS.get(match[0]) or "".join(_CHARACTERS.get(c, c) for c in _folded(match[0]))


def _command(match: re.Match[str]) -> str:
    return _COMMANDS.get(match[1], match[0])


_Rule = tuple[str, str | Callable[[re.Match[str]], str]]
_UNICODE: tuple[_Rule, ...] = (
    (f"[{_RAISED}]+", lambda m: f"^{{{_folded(m[0])}}}"),
    (f"[{_LOWERED}]+", lambda m: f"_{{{_folded(m[0])}}}"),
    (r"(?<![0-9.^/])([0-9]+) ?([¼-¾⅐-⅞])", lambda m: f"({m[1]}+{_folded(m[2])})"),
    ("[¼-¾⅐-⅞]", lambda m: f"({_folded(m[0])})"),
    (r"[^\x00-\x7f]", _character),
)
_TEX: tuple[_Rule, ...] = (
    (r"\\\[([A-Z][a-z]+)\]", lambda m: f"{BREAK}{m[1]}{BREAK}"),
    (r"\\\\\[[0-9.]+[a-z]{2}\]", ";"),
    (r"&(?=[^&]*(\\\\|\\end)|.*\\end)", ";"),
    (r"\\begin\{array\}\{[lcr ]*\}|\\begin\{(d?cases|matrix)\}", "{"),
    (r"\\end\{(array|d?cases|matrix)\}|\\right\.", "}"),
    (r"\\left\s*(\||\\l?vert)", "⟦"),
    (r"\\right\s*(\||\\r?vert)", "⟧"),
    (_SIZED, ""),
    (r"\^\s*(\\circ|\{\s*\\circ\s*\})", "°"),
    (r"\^\s*(\\prime|\{\s*\\prime\s*\})", "'"),
    (
        r"\\(?:text\w{0,2}|math(?:rm|it|bf|sf)|operatorname|mbox)\s*\{([^{}]*)\}",
        rf"{BREAK}\1{BREAK}",
    ),
    (r"\\rm(?![A-Za-z])|~", " "),
    (r"\\sqrt\s*\[([^\[\]]*)\]", r"\\sqrt_{\1}"),
    (r"\\([A-Za-z]+|.)", _command),
    (rf"{FRACTION}\s*([^\s{{\\])", rf"{FRACTION}{{\1}}"),
    (rf"(?<={FRACTION})(\s*{_BRACED})\s*([^\s{{\\{BREAK}{FRACTION}])", r"\1{\2}"),
)
_HABITS: tuple[_Rule, ...] = (
    (r"\$|`", ""),
    (r"(?<!\.)\.\s*$", ""),
    (r"(?<![A-Za-z])(?:sp|sym|sympy)\.E\b|%e\b", f"{BREAK}e"),
    (r"(?<![A-Za-z])(?:np|numpy|[mM]ath|sp|sym|sympy|mp|mpmath)\.(?=[A-Za-z])|%(?=pi\b)", BREAK),
    (r"^\s*(?:lambda [a-z, ]+:|=)|@\([a-z, ]+\)", ""),
    (r"(?<=[0-9]) ?x ?(?=10\^)", "*"),
    (rf"=(?=[\s{BREAK}]*(?:odd|even)\b)", " "),
    (r"(?<=_)(odd|even)\b", r"{\1}"),
    (r"(?<=[0-9])\{,\}(?=[0-9])", ","),
    (rf"(?:°|deg(?:rees?)?)[\s{BREAK}]*(?:[Cc]elsius|[CFKc])(?![A-Za-z_])", ""),
    (r"\band(?=\s+(?:then|so|hence)\b)|(?<=[,;])\s*and\b", ""),
    (r"\b(?:is|all)\s+(?=odd|even|n\b)", ""),
)


def respell(typed: str) -> Source:
    """The source for a typed text."""
    plain, origins = typed, list(range(len(typed)))
    rules = (() if typed.isascii() else _UNICODE) + (_TEX if "\\" in typed else ()) + _HABITS
    for pattern, replacement in rules:
        pieces: list[str] = []
        places: list[int] = []
        done = 0
        for match in re.finditer(pattern, plain, re.DOTALL):
            new = match.expand(replacement) if isinstance(replacement, str) else replacement(match)
            old = origins[match.start() : match.end()]
            pieces += [plain[done : match.start()], new]
            places += origins[done : match.start()]
            places += [old[min(i, len(old) - 1)] for i in range(len(new))]
            done = match.end()
        plain, origins = "".join(pieces) + plain[done:], places + origins[done:]
    return Source(typed, plain, tuple(origins))
