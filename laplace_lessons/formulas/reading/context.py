"""Tokens whose meaning depends on their neighbours: brackets, bars, commas, d, f and colons."""

import re
from collections.abc import Iterator

from laplace_lessons.formulas.reading.syntax import MAX_BRACKETS, Source
from laplace_lessons.formulas.reading.vocabulary import ARGUMENTS
from laplace_lessons.formulas.reading.words import Token
from laplace_lessons.formulas.symbols import COORDINATES

_CLOSER = {"(": ")", "[": "]", "{": "}", "⟦": "⟧", "|": "|"}
_ENDS_VALUE = ("NAME", "NUMBER", "CLOSE", "BANG", "DEGREE")
_SEPARATORS = ("COMMA", "WORD")
_VARIABLES = (*COORDINATES, "s", "u", "v", "w", "z", "xi", "eta", "phi", "psi", "rho")
_NOTHING = Token("END", "", 0, 0)


def settle(source: Source, tokens: list[Token]) -> list[Token]:
    """The tokens as the grammar wants them."""
    for step in (_brackets, _lines, _commas, _limits, _differentials, _calls, _dots):
        tokens = step(source, tokens)
    return tokens


def without_label(tokens: list[Token]) -> list[Token]:
    """The tokens after any leading `A_n =` or `T(x, y) =`."""
    while tokens and tokens[0].kind in ("NAME", "CALL"):
        at = _close(tokens, 1) + 1 if _get(tokens, 1).kind == "OPEN" else 1
        plain = all(token.kind in ("NAME", "NUMBER", "COMMA") for token in tokens[2 : at - 1])
        named = tokens[0].kind == "NAME" or re.match("[fgt](_|$)", tokens[0].text)
        if _get(tokens, at).text != "=" or not plain or not named:
            break
        tokens = tokens[at + 1 :]
    return tokens


def _get(tokens: list[Token], at: int) -> Token:
    return tokens[at] if 0 <= at < len(tokens) else _NOTHING


def _level(tokens: list[Token], start: int) -> Iterator[int]:
    """The places from `start` on at its own depth, ending with the bracket that closes it."""
    depth = 0
    for at in range(start, len(tokens)):
        if depth == 0:
            yield at
        depth += (tokens[at].kind == "OPEN") - (tokens[at].kind == "CLOSE")
        if depth < 0:
            return


def _close(tokens: list[Token], opening: int) -> int:
    return max(_level(tokens, opening + 1))


def _inside(tokens: list[Token], opening: int) -> list[Token]:
    return [tokens[at] for at in _level(tokens, opening + 1)][:-1]


def _brackets(source: Source, tokens: list[Token]) -> list[Token]:
    """Match the brackets, and tell each bar as opening, closing or "or"."""
    out: list[Token] = []
    opened: list[int] = []
    tested = False
    for at, token in enumerate(tokens):
        before = _get(out, len(out) - 1)
        if token.kind == "BAR":
            if before.kind in _ENDS_VALUE and opened and out[opened[-1]].text == "|":
                token = token._replace(kind="CLOSE")
            elif before.kind == "OR" and before.text == "|" and before.end == token.start:
                continue
            elif tested and before.kind in _ENDS_VALUE and _joins_tests(tokens, at):
                token = token._replace(kind="OR")
            else:
                token = token._replace(kind="OPEN")
        tested = (token.kind == "REL" and token.text != "=") or (tested and token.kind != "COMMA")
        if token.kind == "OPEN":
            opened.append(len(out))
            if len(opened) > MAX_BRACKETS:
                message = f"Brackets can be nested {MAX_BRACKETS} deep. Write this more simply."
                raise source.error(message, token.start)
        elif token.kind == "CLOSE":
            if not opened:
                message = "This bracket closes nothing. Delete it, or add its opening bracket."
                raise source.error(message, token.start)
            first = opened.pop()
            wanted = _CLOSER[out[first].text]
            if token.text != wanted and _get(out, first - 1).kind != "IN":
                message = (
                    f"The bracket {out[first].text} is still open here. Close it with {wanted}."
                )
                raise source.error(message, token.start)
        out.append(token)
    if opened:
        last = out[opened[-1]]
        raise source.error(f"This bracket is never closed. Add a {_CLOSER[last.text]}.", last.start)
    return out


def _joins_tests(tokens: list[Token], at: int) -> bool:
    """Whether a bar is doubled, or stands between brackets with a comparison to follow."""
    after = _get(tokens, at + 1)
    if after.kind == "BAR" and after.start == tokens[at].end:
        return True
    ahead = next((t.kind for t in tokens[at + 1 :] if t.kind in ("REL", "BAR")), "")
    return tokens[at - 1].kind == "CLOSE" and after.kind == "OPEN" and ahead == "REL"


def _lines(source: Source, tokens: list[Token]) -> list[Token]:
    """A new line separates, unless a sign or a bracket shows that the formula runs on."""
    out = []
    listing = any(token.kind in ("REL", "PARITY") and token.text != "=" for token in tokens)
    depth = 0
    for at, token in enumerate(tokens):
        depth += (token.kind == "OPEN") - (token.kind == "CLOSE")
        if token.kind != "LINE":
            out.append(token)
            continue
        ended = _get(tokens, at - 1).kind in (*_ENDS_VALUE, "PARITY")
        starts = _get(tokens, at + 1).kind in ("NAME", "NUMBER", "OPEN", "FUNC", "FRAC")
        if (listing or depth == 0) and ended and starts:
            out.append(Token("COMMA", ";", token.start, token.end))
    return out


def _commas(source: Source, tokens: list[Token]) -> list[Token]:
    """Join 2,5 and 1,000 into numbers, except where commas separate arguments."""
    out: list[Token] = []
    listing = [False]
    done = 0
    for at, token in enumerate(tokens):
        if token.start < done:
            continue
        before = _get(tokens, at - 1)
        if token.kind == "OPEN":
            single = before.kind == "FUNC" and before.text not in (*ARGUMENTS, "Piecewise")
            takes_list = before.kind in ("FUNC", "SUM", "INT", "SUB", "IN", "WORD")
            label = at == 1 and _get(tokens, _close(tokens, at) + 1).text == "="
            listing.append(not single and (listing[-1] or takes_list or label))
        elif token.kind == "CLOSE":
            listing.pop()
        elif token.kind == "NUMBER" and (number := _grouped(source, token, listing[-1])):
            token, done = number, number.end
        out.append(token)
    return out


def _grouped(source: Source, token: Token, listing: bool) -> Token | None:
    rest = source.plain[token.start :]
    gap = " " if listing else "[ ,]"
    tail = r"(?![0-9.]|,\s*\.|,[0-9]|[eE][-+]?[0-9])"
    if source.plain[max(token.start - 1, 0) : token.start] in ("^", ","):
        return None
    if match := re.match(rf"[1-9][0-9]{{0,2}}({gap}[0-9]{{3}})+(\.[0-9]+)?{tail}", rest):
        text = re.sub("[ ,]", "", match[0])
        source.note(f"“{match[0]}” is read as {text}. For a decimal, use a point.")
    elif not listing and (match := re.match(rf"[0-9]+,[0-9]+([eE][-+]?[0-9]+)?{tail}", rest)):
        text = match[0].replace(",", ".")
    else:
        return None
    return Token("NUMBER", text, token.start, token.start + match.end())


def _limits(source: Source, tokens: list[Token]) -> list[Token]:
    """Bracket the limits in `sum from n=1 to 9 of`, `sum_n=1^9` and `int(0, H) ... dy`."""
    tokens = list(tokens)
    for at in reversed(range(len(tokens))):
        if tokens[at].kind not in ("SUM", "INT"):
            continue
        after, place = _get(tokens, at + 1), tokens[at].end
        sub, opening = Token("SUB", "_", place, place), Token("OPEN", "{", place, place)
        ahead = list(_level(tokens, at + 1))
        stop = next((i for i in ahead if tokens[i].kind in ("OF", "SUM", "INT")), at)
        if tokens[stop].kind == "OF" and after.kind not in ("SUB", "POW", "OF"):
            tokens[stop] = tokens[stop]._replace(kind="CLOSE", text="}")
            tokens[at + 1 : at + 1] = [sub, opening]
        elif tokens[stop].kind == "OF":
            del tokens[stop]
        elif after.kind == "SUB" and _get(tokens, at + 3).kind in ("REL", "PARITY"):
            if tokens[at + 2].kind == "NAME" and at + 4 < len(tokens):
                last = at + (4 if tokens[at + 3].kind == "REL" else 3)
                if tokens[last].kind in ("NUMBER", "PARITY"):
                    end = tokens[last].end
                    tokens.insert(last + 1, Token("CLOSE", "}", end, end))
                    tokens.insert(at + 2, opening)
        elif tokens[at].kind == "SUM" and (last := _end_of_bare_limits(tokens, at)):
            tokens.insert(last + 1, Token("CLOSE", "}", tokens[last].end, tokens[last].end))
            tokens[at + 1 : at + 1] = [sub, opening]
        elif after.kind == "OPEN":
            if not any(
                t.kind in (*_SEPARATORS, "TO", "REL", "PARITY") for t in _inside(tokens, at + 1)
            ):
                continue
            if tokens[at].kind == "INT" and any(_is_differential(tokens, i) for i in ahead):
                tokens.insert(at + 1, sub)
            else:
                tokens[at] = tokens[at]._replace(kind="CALL")
                for i in _level(tokens, at + 2):
                    if tokens[i].text == ":":
                        tokens[i] = tokens[i]._replace(kind="TO")
    return tokens


def _end_of_bare_limits(tokens: list[Token], at: int) -> int:
    """Where the limits end in `sum n odd TERM` or `sum n=1 to 9 TERM`; otherwise 0."""
    first = at + 1 + (_get(tokens, at + 1).kind == "WORD")
    kinds = " ".join(token.kind for token in tokens[first : first + 6])
    match = re.match("NAME PARITY|PARITY NAME|NAME REL NUMBER TO (NAME|NUMBER)(?! SIGN)", kinds)
    return first + match[0].count(" ") if match else 0


def _is_differential(tokens: list[Token], at: int) -> bool:
    return tokens[at][:2] == ("NAME", "d") and _get(tokens, at + 1).kind == "NAME"


def _differentials(source: Source, tokens: list[Token]) -> list[Token]:
    """Join the d and the y that end an integral."""
    out: list[Token] = []
    waiting = 0
    for at, token in enumerate(tokens):
        waiting += token.text == "int" and token.kind in ("INT", "CALL")
        if out and out[-1][:2] == ("NAME", "d") and _is_differential(tokens, at - 1):
            if waiting and token.text not in ("pi", "e", "oo", "d"):
                waiting -= 1
                out[-1] = Token("DIFF", token.text, out[-1].start, token.end)
                continue
            if token.text in COORDINATES and out[-1].end == token.start:
                raise source.error(
                    f"d{token.text} can only end an integral, and a derivative cannot be typed. "
                    f"For a product, write d*{token.text}.",
                    out[-1].start,
                )
        out.append(token)
    return out


def _calls(source: Source, tokens: list[Token]) -> list[Token]:
    """Mark each function that has its arguments in brackets, the unknown f, g and t among them."""
    out = list(tokens)
    places = [at for at in range(len(tokens) - 1) if tokens[at + 1].kind == "OPEN"]
    places = [at for at in places if tokens[at + 1].text not in "|⟦"]
    bare = {at for at in places if tokens[at].kind == "NAME" and _holds_variables(tokens, at + 1)}
    unknown = {tokens[at].text for at in bare if re.match("[fgt]($|_)", tokens[at].text)}
    integrating = any(token.text == "int" for token in tokens)
    for at in places:
        token, before = tokens[at], _get(tokens, at - 1)
        commas = sum(inner.kind == "COMMA" for inner in _inside(tokens, at + 1))
        if token.kind == "NAME" and tokens[at + 1].text != "{":
            close = _close(tokens, at + 1)
            shown = source.quote(token.start, tokens[close].end)
            if token.text in unknown or (integrating and token.text in ("f", "g", "t")):
                out[at] = token._replace(kind="CALL")
            elif at == 0 and _get(tokens, close + 1).text == "=":
                continue
            elif token.text in ("gamma", "Gamma"):
                source.note(f"{shown} is read as a product. For the gamma function, use n!.")
            elif "'" in token.text and at in bare:
                message = "A derivative cannot be typed. Work it out and type the result."
                raise source.error(message, token.start)
            elif token.text in ("f", "g") or (at in bare and token.text not in ("pi", "n")):
                source.note(
                    f"{shown} is read as a product. The unknown functions are f, g and t, "
                    "with one coordinate in the brackets."
                )
        elif token.kind == "FUNC":
            out[at] = token._replace(kind="CALL")
        elif token[:2] == ("WORD", "if") and commas == 2:
            out[at] = token._replace(kind="CALL", text="Piecewise")
        elif token.kind in ("AND", "OR") and before.kind not in (*_ENDS_VALUE, "PARITY"):
            out[at] = token._replace(kind="CALL", text=token.kind.title())
    return out


def _holds_variables(tokens: list[Token], opening: int) -> bool:
    inside = _inside(tokens, opening)
    names = [t.text.rstrip("'") if t.kind == "NAME" else "" for t in inside[::2]]
    listed = all(token.text == "," for token in inside[1::2])
    return bool(names) and listed and all(name in _VARIABLES for name in names)


def _dots(source: Source, tokens: list[Token]) -> list[Token]:
    """Tell the dots of `1, 3, ...` from those of `1..9`, and read `n from 1` as `n = 1`."""
    out: list[Token] = []
    for at, token in enumerate(tokens):
        before, after = _get(tokens, at - 1), _get(tokens, at + 1)
        fresh = _get(tokens, at - 2).kind in (*_SEPARATORS, "OPEN")
        if token.kind == "TO" and token.text.startswith("."):
            if before.kind in ("SIGN", "OP"):
                message = "Write a series with its general term, as in sum(sin(n x)/n, n=1..inf)."
                raise source.error(message, token.start)
            if before.kind == "COMMA" or after.kind in ("COMMA", "CLOSE", "END"):
                out.append(token._replace(kind="COMMA", text=","))
                out.append(token._replace(kind="DOTS"))
                token = token._replace(kind="COMMA", text=",")
        elif token[:2] == ("WORD", "from") and before.kind == "NAME" and fresh:
            token = token._replace(kind="REL", text="=")
        out.append(token)
    return out
