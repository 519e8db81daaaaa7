"""The real `laplace-lessons poll` on loopback, and pages that talk to it without a browser."""

import json
import re
import secrets
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

import psutil
import websocket

BANK = r"""# A short bank

## Which edge is hot?
- id: hot
- plate: `Rectangle(2, 1, top=100)`

Look at the plate, where $\nabla^2 u = 0$.

- [ ] Left
  > SECRET: it is at 0.
  - claim: `u = 50 (2 - x)`
- [x] Top
  > SECRET: it is at 100.
- [ ] Bottom

### Explanation
SECRET: read the labels.

## The coefficient
- id: coefficient
- kind: formula
- label: $A_n =$

Type $A_n$ for a right edge at $T$, on a plate $L$ by $H$, for odd $n$.

- [x] `4T/(n pi sinh(n pi L/H))`
  > SECRET: well done.

## The centre
- id: centre
- kind: number

How hot is the centre of a square with one edge at 100?

- [x] `25 ± 0.5`

## Which are harmonic?
- id: harmonic

Pick them.

- [x] $xy$
- [ ] $x^2$
- [x] $x^2 - y^2$

## Solve it
- id: solve
- kind: solution
- plate: `Rectangle(pi, 1, top=sin(x))`

Type $u$.
"""


@contextmanager
def held_port(port=0):
    """A port that the system hands to nobody else, though a server that names it may listen."""
    with socket.socket() as holder:
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        holder.bind(("127.0.0.1", port))
        port = holder.getsockname()[1]
        if sys.platform != "linux":  # Elsewhere it would keep the server out too.
            holder.close()
        yield port


def wait_for(test, seconds=60):
    deadline = time.monotonic() + seconds
    while not test():
        assert time.monotonic() < deadline, "Timed out."
        time.sleep(0.05)


class Hall:
    """A poll in a folder. `start` runs the same command each time."""

    def __init__(self, folder, *options, bank=BANK):
        self.folder, self.database = folder, folder / "bank.poll.sqlite"
        (folder / "bank.md").write_text(bank, encoding="utf-8")
        self.command = [sys.executable, "-m", "laplace_lessons", "poll", "bank.md"]
        self.command += ["--host", "127.0.0.1", "--port", "0", *options]
        self._pages = []

    def start(self):
        log = self.folder / "poll.log"
        with log.open("wb") as output:
            self.process = subprocess.Popen(
                self.command, cwd=self.folder, stdout=output, stderr=subprocess.STDOUT
            )
        deadline = time.monotonic() + 120
        while "Ctrl-C" not in log.read_text():
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.process.kill()
                raise RuntimeError(f"The poll did not start:\n{log.read_text()}")
            time.sleep(0.05)
        self.printed = log.read_text()
        self.join, self.presenter, self.private = re.findall(r"https?://\S+", self.printed)[:3]
        self.code, self.key = self.join[-5:], self.presenter.partition("key=")[2]
        self.port = int(re.search(r"port (\d+)", self.printed)[1])
        self.base = f"http://127.0.0.1:{self.port}"
        return self

    @contextmanager
    def killed(self):
        """Kill the poll, and start it again on leaving."""
        self.process.kill()
        self.process.wait()
        with held_port(self.port):
            yield
            self.start()

    @property
    def worker(self):
        server = psutil.Process(self.process.pid)
        wait_for(lambda: len(server.children()) == 1)  # At first, another is cutting the font.
        (child,) = server.children()
        return child

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        for page in self._pages:
            page.socket.shutdown()
        self.process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(60)
        self.process.kill()
        self.process.wait()
        assert "Traceback" not in (log := (self.folder / "poll.log").read_text()), log

    def page(self, path, **options):
        self._pages.append(Page(f"ws://{urlsplit(self.base).netloc}/{path}", **options))
        return self._pages[-1]

    def staff(self, view="private"):
        page = self.page(f"{view}/socket?key={self.key}")
        page.until("state")
        return page

    def phone(self, secret=None, expect="state"):
        page = self.page("socket")
        page.secret = secret or secrets.token_hex(16)
        page.send(do="hello", code=self.code, secret=page.secret)
        page.until(expect)
        return page


class Page:
    """`heard` is every message that it has read, and `state` the last state among them."""

    def __init__(self, address, **options):
        self.socket = websocket.create_connection(
            address, timeout=60, http_no_proxy=["127.0.0.1"], **options
        )
        self.heard, self.state, self.serial = [], None, 0

    def send(self, **message):
        self.socket.send(json.dumps(message))

    def until(self, kinds, test=lambda _: True):
        while True:
            text = ""
            with suppress(websocket.WebSocketConnectionClosedException):
                text = self.socket.recv()
            if not text:
                raise ConnectionError("The server closed the socket.")
            self.heard.append(text)
            outer = json.loads(text)
            # A phone's question brings its state along.
            for message in filter(None, [outer.get("state"), outer]):
                if message["is"] == "state":
                    self.state = message
                if message["is"] in kinds.split() and test(message):
                    return message

    def catch_up(self):
        self.send(do="ping")
        self.until("pong")
        return self.state

    def do(self, step, **details):
        self.send(do=step, **details)
        return self.catch_up()

    def vote(self, answer, **changes):
        self.catch_up()
        self.serial += 1
        vote = {"ask": self.state["ask"], "round": self.state["round"], "serial": self.serial}
        self.send(do="vote", answer=answer, **vote | changes)
        return self.until("stored refused")
