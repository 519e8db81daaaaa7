"""Finding one's way along a list of tokens whose brackets match."""

from collections.abc import Iterator

from laplace_lessons.formulas.reading.words import Token

SEPARATORS = ("COMMA", "WORD")
_NOTHING = Token("END", "", 0, 0)


def token_at(tokens: list[Token], at: int) -> Token:
    return tokens[at] if 0 <= at < len(tokens) else _NOTHING


def level(tokens: list[Token], start: int) -> Iterator[int]:
    """The places from `start` on at its own depth, ending with the bracket that closes it."""
    depth = 0
    for at in range(start, len(tokens)):
        if depth == 0:
            yield at
        depth += (tokens[at].kind == "OPEN") - (tokens[at].kind == "CLOSE")
        if depth < 0:
            return


def closing_of(tokens: list[Token], opening: int) -> int:
    return max(level(tokens, opening + 1))


def within(tokens: list[Token], opening: int) -> list[Token]:
    return [tokens[at] for at in level(tokens, opening + 1)][:-1]
