"""`laplace-lessons convert`, as an instructor types it."""

import base64
import io
import json
import re
from pathlib import Path

import pytest
from PIL import Image

from laplace_lessons.cli import main
from laplace_lessons.questions.bank import read_bank

BANK = "# Café\n\n## Is it 5°?\nTake $x$.\n\n- [x] Yes\n  > It’s so.\n- [ ] No\n"
ANSWERS = [{"answer": "Yes", "correct": True, "feedback": "It’s so."}, {"answer": "No"}]
ENTRY = {"question": r"Is \(x\) 5°?", "type": "multiple_choice", "answers": ANSWERS}
SAMPLES = {
    "md": BANK,
    "gift": "::Café::Is \\(x\\) 5°? {\n  =Yes #It’s so.\n  ~No\n}\n\nAnd so? {T}\n",
    "json": json.dumps([ENTRY], indent=2, ensure_ascii=False),
}
SAVED = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace("  ", "\t").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode(),
}


@pytest.fixture(autouse=True)
def _bank(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my.md").write_text(BANK, encoding="utf-8")


def files():
    return sorted(path.name for path in Path().iterdir())


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("suffix", SAMPLES)
def test_a_file_as_people_save_it_reads_as_the_clean_one(suffix, saved):
    Path(f"in.{suffix}").write_text(SAMPLES[suffix], encoding="utf-8")
    assert main(["convert", f"in.{suffix}", "clean.md"]) == 0
    Path(f"in.{suffix}").write_bytes(SAVED[saved](SAMPLES[suffix]))
    assert main(["convert", f"in.{suffix}", "saved.MD"]) == 0
    assert read_bank("saved.MD") == read_bank("clean.md")
    assert read_bank("saved.MD").questions[0].choices[0].feedback == "It’s so."


@pytest.mark.parametrize("name", ["a.md", "a.json", "a.gift", "a.zip", "a.html"])
def test_a_file_is_replaced_only_when_asked(name, capsys):
    Path(name).write_bytes(b"mine")
    assert main(["convert", "my.md", name]) == 1
    assert "--force" in capsys.readouterr().err
    assert Path(name).read_bytes() == b"mine"
    assert main(["convert", "my.md", name, "--force"]) == 0
    assert len(Path(name).read_bytes()) > 50
    assert files() == [name, "my.md"]


@pytest.mark.parametrize(
    ("words", "why"),
    [
        ("my.md my.docx", "OUT ends in"),
        ("my.zip a.md", "Cannot read my.zip"),
        ("gone.gift a.md", "There is no file"),
        ("my.md ./my.md --force", "the file being read"),
        ("my.md a.gift --key", "--key is for"),
        ("my.md gone/a.gift", "there is no folder gone"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(words, why, capsys):
    assert main(["convert", *words.split()]) == 1
    assert why in capsys.readouterr().err
    assert files() == ["my.md"]


def test_a_full_disk_leaves_the_old_file_and_no_other(monkeypatch, capsys):
    def fill(path, _):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    Path("a.gift").write_text("mine")
    monkeypatch.setattr(Path, "write_bytes", fill)
    assert main(["convert", "my.md", "a.gift", "--force"]) == 1
    assert "No space left" in capsys.readouterr().err
    assert (files(), Path("a.gift").read_text()) == (["a.gift", "my.md"], "mine")


def test_the_example_in_the_docs_prints_what_the_docs_say(capsys):
    page = (Path(__file__).resolve().parents[2] / "docs/converting.md").read_text(encoding="utf-8")
    Path("old.gift").write_text(re.search(r"(?s)```gift\n(.*?)```", page)[1], encoding="utf-8")
    command, printed = re.search(
        r"(?s)```console\n\$ laplace-lessons (.*?)\n(.*?)```", page
    ).groups()
    assert main(command.split()) == 0
    assert capsys.readouterr().out == printed
    assert [question.kind for question in read_bank("new.md").questions] == ["choice", "number"]


def test_nothing_is_written_when_no_question_can_be_held(capsys):
    Path("my.md").write_text("## Q\n- kind: formula\n- [x] `2x`")
    assert main(["convert", "my.md", "a.json"]) == 1
    assert "Question 1 (q)\n  - Left out" in capsys.readouterr().err
    assert files() == ["my.md"]


@pytest.mark.parametrize("name", ["a.json", "a.gift", "a.zip", "a.html"])
def test_parameters_are_listed_as_lost_with_the_values_taken(name, capsys):
    Path("my.md").write_text("## Q\n- parameters: T = 40, 80\n\n@{T}?\n- [x] @{T/4}\n- [ ] 0")
    assert main(["convert", "my.md", name]) == 0
    assert "every student gets T = 40" in capsys.readouterr().out


def test_a_plate_goes_as_a_described_picture():
    Path("my.md").write_text("## Q\n- plate: Rectangle(2, 1, top=100)\n- [x] a\n- [ ] b")
    assert main(["convert", "my.md", "a.json"]) == 0
    (entry,) = json.loads(Path("a.json").read_text())
    description, data = re.search(r'alt="(.*?)".*base64,(.*?)"', entry["question"]).groups()
    assert "100" in description
    assert Image.open(io.BytesIO(base64.b64decode(data))).width > 200
