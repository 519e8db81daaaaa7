"""The worksheet stands alone, and tells the key only when asked."""

import base64
import io
import re

from fontTools.ttLib import TTFont

from laplace_lessons.exports.worksheet import worksheet
from laplace_lessons.questions.bank import parse_bank

BANK = """# Sheet <script>alert(1)</script>
## Pick
- plate: Rectangle(2, 1, top=100)

Is $\\aleph$ here? ![A dot](data:image/png;base64,ZG90)

- [{}] One
  > {said}
- [{}] Two
### Hint
{said}
### Explanation
{said}
## Type
- kind: number
- after: pick
- [x] `{number}`
"""
FIRST = parse_bank(BANK.format("x", " ", said=r"As $\oint u$ shows.", number="25 ± 0.5"))
SECOND = parse_bank(BANK.format(" ", "x", said="Quite otherwise.", number="70"))


def test_without_its_key_the_file_is_the_same_whatever_the_answers_are():
    assert worksheet(FIRST)[0] == worksheet(SECOND)[0]


def test_with_its_key_the_right_choice_is_ticked_and_explained():
    page, _ = worksheet(FIRST, key=True)
    one, two = re.findall("<li>.*?</li>", page, re.DOTALL)
    assert ("✓" in one, "shows." in one, "✓" in two) == (True, True, False)
    assert page.count("shows.") == 3
    assert "25 ± 0.5" in page


def test_figures_and_the_maths_font_are_in_the_file():
    page, _ = worksheet(FIRST)
    addresses = re.findall(r'(?:src="|href="|url\()([^")]*)', page)
    assert [address.partition(";")[0] for address in addresses] == [
        "data:font/woff",
        "data:image/png",
    ]
    font = TTFont(io.BytesIO(base64.b64decode(addresses[0].partition(",")[2])))
    assert ord("ℵ") in font.getBestCmap()
    assert "MATH" in font
    assert "<svg" in page
    assert "<script" not in page


def test_a_question_that_gives_an_earlier_one_away_is_listed():
    losses = {loss.where: loss.what for loss in worksheet(FIRST)[1]}
    assert "give away the answer to pick" in losses["Question 2 (type)"]
