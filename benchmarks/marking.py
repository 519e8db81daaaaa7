"""Time `equivalent` beside SymPy's `simplify` and `equals`, and count each one's mistakes.

python benchmarks/marking.py
"""

import json
import multiprocessing
import statistics
import time
from pathlib import Path

import marking_check
import sympy

import laplace_lessons as ll
from laplace_lessons.formulas import reader

TESTS = Path(__file__).parents[1] / "tests"
PAIRS = (TESTS / "reference/typed-answers.json", TESTS / "formulas/labelled-pairs.json")
PEER_SECONDS = 5
MEDIAN_SECONDS, LONGEST_SECONDS = 0.02, 2.0
POSITIVE = ("L", "H", "a", "b", "k", "r", "t", "alpha")


def labelled_pairs():
    """(a, b, whether they are the same). The labels are model-labelled."""
    files = [json.loads(path.read_text(encoding="utf-8")) for path in PAIRS]
    labels = ("same", "different")
    return [(a, b, label == "same") for file in files for label in labels for a, b in file[label]]


def by_equivalent(a, b):
    """The verdict and the seconds taken, reading the two texts included."""
    reader._read.cache_clear()
    start = time.perf_counter()
    return ll.equivalent(a, b), time.perf_counter() - start


def with_assumptions(text):
    """The formula as SymPy, told what `equivalent` knows about its symbols."""
    expr = ll.parse(text)
    facts = {"n": {"integer": True, "positive": True}, "m": {"integer": True, "positive": True}}
    facts |= {name: {"positive": True} for name in POSITIVE}
    return expr.xreplace(
        {s: sympy.Symbol(s.name, **facts.get(s.name, {"real": True})) for s in expr.free_symbols}
    )


def _peer(pipe, method, a, b):
    a, b = with_assumptions(a), with_assumptions(b)
    pipe.send("started")
    start = time.perf_counter()
    try:
        verdict = sympy.simplify(a - b) == 0 if method == "simplify" else a.equals(b)
    except Exception:  # SymPy gives up in many ways
        verdict = None
    pipe.send((verdict, time.perf_counter() - start))


def by_peer(method, a, b):
    """SymPy's verdict and the seconds taken, from a process that is stopped if it runs long."""
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    worker = context.Process(target=_peer, args=(theirs, method, a, b))
    worker.start()
    started = ours.poll(PEER_SECONDS) and ours.recv()
    result = ours.recv() if started and ours.poll(PEER_SECONDS) else (None, PEER_SECONDS)
    worker.kill()
    worker.join()
    return result


def measure(judge, pairs):
    """Median and longest seconds; right answers failed, wrong ones passed, and no verdict."""
    results = [(*judge(a, b), same) for a, b, same in pairs]
    seconds = [taken for _, taken, _ in results]
    failed = sum(verdict is False and same for verdict, _, same in results)
    passed = sum(verdict is True and not same for verdict, _, same in results)
    silent = sum(verdict is None for verdict, _, _ in results)
    return statistics.median(seconds), max(seconds), failed, passed, silent


def run():
    """Print the table, and return whether `equivalent` made no mistake and met its targets."""
    pairs = labelled_pairs()
    # Imports are not part of the timing.
    ll.equivalent("erf(x)", "sum(x^n, n odd)")
    sympy.simplify(ll.parse("sin(x)^2 + cos(x)^2")).equals(2)
    judges = {
        "equivalent": by_equivalent,
        "SymPy simplify": lambda a, b: by_peer("simplify", a, b),
        "SymPy equals": lambda a, b: by_peer("equals", a, b),
    }
    results = {name: measure(judge, pairs) for name, judge in judges.items()}
    print(f"Comparing {len(pairs)} pairs (a peer is stopped at {PEER_SECONDS} s)")
    heads = ("median ms", "longest ms", "right failed", "wrong passed", "no verdict")
    print(" " * 16 + "".join(f"{head:>14}" for head in heads))
    for name, (median, longest, *counts) in results.items():
        times = f"{1000 * median:14.1f}{1000 * longest:14.0f}"
        print(f"{name:16}{times}" + "".join(f"{count:14}" for count in counts))
    median, longest, *counts = results["equivalent"]
    return median < MEDIAN_SECONDS and longest < LONGEST_SECONDS and not any(counts)


if __name__ == "__main__":
    raise SystemExit(not all([run(), marking_check.run()]))
