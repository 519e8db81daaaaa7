"""Images travel inside their question, and can run nothing."""

import base64
import re

import pytest

from laplace_lessons.errors import InputError
from laplace_lessons.questions.bank import parse_bank
from laplace_lessons.questions.images import as_named
from laplace_lessons.questions.markup import to_html

CHOICES = "\n\n- [ ] no\n- [x] yes\n"
HOSTILE = b"""<svg xmlns="http://www.w3.org/2000/svg" xmlns:l="http://www.w3.org/1999/xlink"
 onload="alert(1)"><script>alert(2)</script><a l:href="javascript:alert(3)"><circle r="4"/></a>
 <foreignObject><p>alert(4)</p></foreignObject><set attributeName="href" to="alert(5)"/>
 <image href="//example.invalid/alert.png"/><use l:href="#kept"/></svg>"""


def read(text, folder):
    return parse_bank(f"## Q\n{text}{CHOICES}", folder=folder).questions[0]


def shown(question):
    (data,) = re.findall(r'src="data:image/[\w+]+;base64,([^"]*)"', to_html(question.prompt))
    return base64.b64decode(data)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.png", '![On $[0, 1]$](a.png "A title")'),
        ("a b.PNG", "![x](<a b.PNG>)"),
        ("a b.png", "![x](a b.png)"),
        ("plate (1).png", "![x](plate (1).png)"),
        ("pictures/a.jpg", r"![x](.\pictures\a.jpg)"),
        ("a.gif", '<img alt="x" src="a.gif" width="200">'),
        ("a.gif", "<img src=a.gif alt=x >"),
    ],
)
def test_an_image_is_found_however_it_is_named_and_keeps_its_name(name, text, tmp_path):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_bytes(b"picture")
    question = read(text, tmp_path)
    assert shown(question) == b"picture"
    assert as_named(question.prompt, question) == text.replace("=a.gif", '="a.gif"')


@pytest.mark.parametrize(
    "address", ["a.svg", f"data:image/svg+xml;base64,{base64.b64encode(HOSTILE).decode()}"]
)
def test_svg_loses_its_scripts_and_links_and_keeps_its_drawing(address, tmp_path):
    (tmp_path / "a.svg").write_bytes(HOSTILE)
    svg = shown(read(f"![x]({address})", tmp_path))
    assert b"alert" not in svg
    assert b'circle r="4"' in svg
    assert b'"#kept"' in svg


def test_an_embedded_image_does_not_count_towards_a_passages_length():
    data = base64.b64encode(bytes(100_000)).decode()
    assert shown(read(f"![x](data:image/png;base64,{data})", None)) == bytes(100_000)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("![x](large.png)", "over the limit"),
        ("![x](fair.png)" * 21, "20,000,000 bytes at most"),
        ("![x](broken.svg)", "not sound SVG"),
        ("![x](a.pdf)", "not one of"),
        ("![x](data:text/html;base64,AAAA)", "is one of"),
        ("![x][label]\n\n[label]: fair.png", "name the image's file here"),
    ],
    ids=lambda text: text[:20],
)
def test_an_image_that_could_not_be_shown_is_refused(text, words, tmp_path):
    (tmp_path / "large.png").write_bytes(bytes(1_000_001))
    (tmp_path / "fair.png").write_bytes(bytes(1_000_000))
    (tmp_path / "broken.svg").write_bytes(b"<svg>")
    with pytest.raises(InputError, match=f"line 2: .*{words}"):
        read(text, tmp_path)


def test_a_link_cannot_lead_out_of_the_banks_folder(tmp_path):
    (tmp_path / "banks").mkdir()
    (tmp_path / "private.png").write_bytes(b"private")
    (tmp_path / "banks/a.png").symlink_to(tmp_path / "private.png")
    with pytest.raises(InputError, match="outside the bank's folder"):
        read("![x](a.png)", tmp_path / "banks")
