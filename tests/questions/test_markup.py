"""Markdown and TeX become HTML that is typeset, and that runs and fetches nothing."""

import re
from html.parser import HTMLParser

import pytest

from laplace_lessons.errors import InputError
from laplace_lessons.questions.markup import as_written, math_html, to_html
from laplace_lessons.questions.mathml import mathml

THIN = '<mspace width="0.167em"></mspace>'


def elements(page):
    found, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
    parser.feed(page)
    return found


def test_underscores_and_stars_in_formulas_are_not_emphasis():
    page = to_html("$a_n * b$ and *this* and $c_n * d$")
    assert page.count("<msub>") == 2
    assert re.findall("<em>(.*?)</em>", page) == ["this"]


@pytest.mark.parametrize("text", ["$$a\n- b$$", r"\[a - b\]", "```math\na - b\n```"])
def test_each_spelling_of_a_displayed_formula_gives_the_same(text):
    row = "<mrow><mi>a</mi><mo>−</mo><mi>b</mi></mrow>"
    wanted = f'<span class="ll-display"><math display="block">{row}</math></span>'
    assert to_html(text, inline=True) == wanted


def test_a_bar_in_a_formula_does_not_split_a_table_cell():
    assert to_html("| a | b |\n|---|---|\n| $|x|$ | 2 |").count("<td>") == 2


def test_dollars_in_code_or_after_a_backslash_are_dollars():
    assert to_html(r"`$x$` costs \$5") == "<p><code>$x$</code> costs $5</p>"


def test_a_function_is_set_off_from_its_neighbours_but_not_from_a_bracket():
    assert f"<mi>A</mi>{THIN}<mi>sin</mi>{THIN}<mi>x</mi>" in mathml(r"A\sin x")
    assert THIN not in mathml(r"\sin(x)")


def test_a_minus_after_an_equals_sign_is_a_sign():
    assert '<mo form="prefix">−</mo>' in mathml("A = -B")
    assert "prefix" not in mathml("(A) - B")


def test_a_prime_is_not_shrunk_into_a_superscript():
    assert "<msub><mrow><mi>A</mi><mi>′</mi></mrow><mi>n</mi></msub>" in mathml("A'_n")
    assert "msup" not in mathml("Y''")


def test_aligned_lines_become_a_table():
    assert mathml(r"\begin{aligned} a &= b \\ c &= d \end{aligned}").count("<mtr>") == 2


@pytest.mark.parametrize(
    "tex", [r"\nonsense", "x^", "{x", "x}", r"\frac{1}", r"\left( x", r"\def\a{\a\a}\a"]
)
def test_broken_tex_is_refused_or_shown_as_code(tex):
    with pytest.raises(InputError, match="does not typeset"):
        mathml(tex)
    assert math_html(tex) == f"<code>{tex}</code>"


@pytest.mark.parametrize(
    "text",
    [
        "<script>alert(1)</script>",
        '<img src="https://example.invalid/a.png" onerror="alert(1)">',
        "![a](//example.invalid/a.png)",
        "![a][b]\n\n[b]: https://example.invalid/a.png",
        '<img srcset="https://example.invalid/a.png 2x">',
        '<p style="background:url(https://example.invalid/a)">a</p>',
        "<style>@import 'https://example.invalid/a';</style>",
        '<link rel="stylesheet" href="https://example.invalid/a">',
        '<iframe src="https://example.invalid"></iframe><video poster="//example.invalid/a">',
        '<svg><image href="https://example.invalid/a.png"/></svg>',
        "[a](javascript:alert(1)) [b](data:text/html,alert(1))",
        r"$\href{https://example.invalid}{a} \style{background:url(//example.invalid)}{b}$",
        r"$\text{<img src=//example.invalid onerror=alert(1)>}$",
    ],
)
def test_nothing_in_a_text_runs_or_fetches(text):
    for tag, attributes in elements(to_html(text)):
        assert tag not in ("script", "style", "link", "iframe", "video", "svg", "image")
        assert not re.search(r"example\.invalid|alert", str(attributes))


def test_links_and_embedded_images_are_kept():
    source = "data:image/png;base64,AAAA"
    page = dict(elements(to_html(f"[a](https://example.invalid) ![the $x$ axis]({source})")))
    assert page["a"]["href"] == "https://example.invalid"
    assert page["img"] == {"src": source, "alt": "the x axis"}


def test_plain_text_is_shown_as_it_is():
    shown = to_html(as_written(r"2*a*b <b> $x$ \(y\) _z_"), inline=True)
    assert shown == r"2*a*b &lt;b&gt; $x$ \(y\) _z_"


def test_square_brackets_in_plain_text_are_neither_maths_nor_a_link():
    assert to_html(as_written("see [a](b)"), inline=True) == "see [a](b)"


def test_punctuation_is_kept_on_the_line_of_the_formula_that_it_touches():
    x = "<math><mrow><mi>x</mi></mrow></math>"
    page = to_html("Is $x$ odd in $x$? Say (in $x$), or ($x$).", inline=True)
    assert page.replace(' display="inline"', "") == (
        f"Is {x} odd in <nobr>{x}?</nobr> Say (in <nobr>{x}),</nobr> or <nobr>({x}).</nobr>"
    )


def test_a_stop_after_a_displayed_formula_is_not_joined_to_it():
    assert to_html("$$x$$.", inline=True).endswith("</math></span>.")
