"""The course's problems and published ones, against values computed elsewhere."""

import json
from pathlib import Path

import numpy as np
import pytest

import laplace_lessons as ll

FOLDER = Path(__file__).parents[1] / "reference"
ROWS = [
    row
    for name in ("course-problems.json", "published-problems.json")
    for row in json.loads((FOLDER / name).read_text(encoding="utf-8"))
]


def condition(edge):
    if edge["kind"] == "gradient":
        return ll.Gradient(edge["data"])
    return ll.Convective(edge["h"], edge["data"]) if edge["kind"] == "convective" else edge["data"]


def problem(row):
    edges = {name: condition(edge) for name, edge in row["edges"].items()}
    plate = getattr(ll, row["shape"])(**row["size"], **edges)
    return ll.Transient(plate, row["initial"], row["diffusivity"]) if "initial" in row else plate


@pytest.mark.parametrize("how", ["one by one", "together", "on a grid"])
@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["id"])
def test_reference_values_are_met(row, how):
    u, points = ll.solve(problem(row)), np.array(row["points"], dtype=float)
    if how == "one by one":
        found = np.array([u(*point) for point in points])
    elif how == "together":
        found = u(*points.T)
    else:
        found = np.array([u([[x, 0.999 * x]], [[y], [0.001 * y]], *t)[0, 0] for x, y, *t in points])
    error = found - row["values"]
    if row.get("up_to_constant"):
        error -= error[0]
    assert np.abs(error).max() <= row["tolerance"]
