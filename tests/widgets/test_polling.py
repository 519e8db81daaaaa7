"""`ll.poll`, driven as its panel drives it."""

import json
import queue
import socket
from urllib.parse import urlsplit

import psutil
import pytest
from hall import BANK, Page, held_port

import laplace_lessons as ll
from laplace_lessons.widgets import polling


@pytest.fixture
def start(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bank.md").write_text(BANK, encoding="utf-8")
    with held_port() as port:
        yield lambda source="bank.md", **more: ll.poll(source, host="127.0.0.1", port=port, **more)
    while polling._polls:
        polling._polls.popitem()[1].stop()


def press(poll, reply, test=lambda _: True, **message):
    heard = queue.Queue()
    poll.send = heard.put
    poll._handle_custom_msg(message, [])
    while not ((latest := heard.get(timeout=60))["is"] == reply and test(latest)):
        pass
    return latest


def phone(poll):
    page = Page(f"ws://{urlsplit(poll.join_url).netloc}/socket")
    page.send(do="hello", code=poll.join_url[-5:], secret="a" * 32)
    page.until("state")
    return page


def test_a_cell_run_again_has_one_server_and_keeps_its_room_and_results(start, tmp_path):
    before = set(psutil.Process().children())
    poll = start()
    assert start(tmp_path / "bank.md") is poll
    assert repr(poll.results()) == "No votes yet."
    press(poll, "question", do="go", position=1)
    student = phone(poll)
    student.vote("<b>$x$")
    student.socket.shutdown()

    changed = start(thresholds=(20, 80))
    assert (changed.join_url, changed.presenter_url) == (poll.join_url, poll.presenter_url)
    assert len(set(psutil.Process().children()) - before) == 1
    live = press(changed, "file", do="export", table="students")["text"]
    saved = json.dumps([changed.get_state(), changed._repr_mimebundle_()])
    assert changed.presenter_url[-32:] not in saved
    assert "127.0.0.1" not in saved

    press(changed, "stopped", do="stop")
    assert set(psutil.Process().children()) <= before
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", urlsplit(poll.join_url).port))
    table = changed.results("student")
    assert table.rows[0]["1. coefficient: vote 1"] == "<b>$x$"
    assert "<code>&lt;b&gt;$x$</code>" in table._repr_html_()
    table.save("students.csv")
    assert (tmp_path / "students.csv").read_bytes().decode() == live
    assert press(changed, "file", do="export", table="students")["text"] == live
    with pytest.raises(ll.InputError, match="by"):
        changed.results("voter")


def test_a_problem_is_polled_step_by_step_and_binder_is_warned_of(start, monkeypatch):
    monkeypatch.setenv("BINDER_LAUNCH_HOST", "https://binder.example")
    poll = start(ll.Rectangle("L", "H", right="t(y)"))
    question = press(poll, "question", do="next")
    assert "<svg" in question["plate"]
    assert len(question["choices"]) > 1
    assert "Binder" in press(poll, "ready", do="hello")["notes"][0]
    assert "Phones cannot reach" in poll._repr_mimebundle_()[0]["text/markdown"]


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (3, {}, "poll takes a bank"),
        ([], {}, "poll takes a bank"),
        ("bank.md", {"help": "steps"}, "made from a problem"),
        ("missing.md", {}, "no file"),
        ("bank", {}, "Did you mean bank.md"),
        ("bank.md", {"database": "bank.md"}, "not a poll's file"),
        ("bank.md", {"database": "no/such/folder"}, "Cannot use"),
    ],
)
def test_a_mistake_is_an_input_error_and_leaves_nothing_running(start, source, options, message):
    before = set(psutil.Process().children())
    with pytest.raises(ll.InputError, match=message):
        start(source, **options)
    assert set(psutil.Process().children()) <= before
