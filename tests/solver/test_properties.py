"""What any solution must obey, on seeded random plates, and a finite-element cross-check."""

import dataclasses

import numpy as np
import pytest
import skfem
from hypothesis import given, settings
from hypothesis import strategies as st
from skfem.helpers import dot, grad

import laplace_lessons as ll
from laplace_lessons import Convective, Gradient, Insulated, Rectangle, Transient

EDGES = ("left", "right", "bottom", "top")
sizes = st.floats(0.2, 5)
values = st.lists(st.integers(-100, 100), min_size=2, max_size=5)
four = st.fixed_dictionaries(dict.fromkeys(EDGES, values))
kinds = st.tuples(*[st.sampled_from(["fixed", "gradient", "convective"])] * 4)
tied = kinds.filter(lambda each: set(each) != {"gradient"})
SHARES = np.array([0, 1e-6, 0.01, 0.27, 0.5, 0.8, 0.999, 1])
quick = settings(max_examples=20)


def joined(numbers, length):
    return list(zip(np.linspace(0, length, len(numbers)), numbers, strict=True))


def plate(width, height, data, kinds=("fixed",) * 4, unit=1.0):
    """Lengths are in units of `unit`, so gradients and h are divided by it."""
    edges = {}
    for name, kind, length in zip(EDGES, kinds, (height, height, width, width), strict=True):
        points = joined(np.divide(data[name], unit if kind == "gradient" else 1), length * unit)
        forms = {"fixed": points, "gradient": Gradient(points)}
        edges[name] = forms.get(kind, Convective(2 / unit, points))
    return Rectangle(width * unit, height * unit, **edges)


def field(problem):
    return ll.solve(problem)(problem.width * SHARES, problem.height * SHARES[:, None])


def close(found, expected):
    return np.abs(found - expected).max() <= 1e-9 * max(1, np.abs(expected).max())


@quick
@given(sizes, sizes, four)
def test_no_point_is_hotter_or_colder_than_the_edges(width, height, data):
    u, everything = field(plate(width, height, data)), np.concatenate(list(data.values()))
    assert everything.min() - 1e-9 <= u.min() <= u.max() <= everything.max() + 1e-9


@quick
@given(sizes, sizes, four, tied)
def test_the_parts_add_up_to_the_whole(width, height, data, kinds):
    whole = plate(width, height, data, kinds)
    parts = ll.solve(whole).parts.values()
    assert close(sum(field(part.problem) for part in parts), field(whole))


@quick
@given(sizes, sizes, four, tied)
def test_swapping_x_and_y_swaps_the_solution(width, height, data, kinds):
    one = plate(width, height, data, kinds)
    other = Rectangle(height, width, one.bottom, one.top, one.left, one.right)
    assert close(field(other).T, field(one))


@quick
@given(sizes, sizes, four, tied)
def test_a_mirrored_plate_has_the_mirrored_solution(width, height, data, kinds):
    flipped = dict(
        zip(
            EDGES,
            (data["right"], data["left"], data["bottom"][::-1], data["top"][::-1]),
            strict=True,
        )
    )
    mirror = ll.solve(plate(width, height, flipped, (kinds[1], kinds[0], *kinds[2:])))
    found = mirror(width * (1 - SHARES), height * SHARES[:, None])
    assert close(found, field(plate(width, height, data, kinds)))


@quick
@given(sizes, sizes, four, tied, st.sampled_from([1e-6, 1e3]))
def test_the_unit_of_length_does_not_matter(width, height, data, kinds, unit):
    scaled, plain = (plate(width, height, data, kinds, each) for each in (unit, 1))
    assert close(field(scaled), field(plain))


@quick
@given(sizes, sizes, four, st.tuples(*[st.sampled_from(["gradient", "convective"])] * 3))
def test_the_heat_that_enters_also_leaves(width, height, data, kinds):
    u = ll.solve(plate(width, height, data, (*kinds, "convective")))
    flow = u.heat_flow()
    x = np.linspace(0, width, 2401)
    cooling = 2 * (u(x, height) - np.interp(x, *zip(*joined(data["top"], width), strict=True)))
    size = max(1, *map(abs, flow.values()))
    assert abs(sum(flow.values())) < 1e-9 * size
    assert flow["top"] == pytest.approx(np.trapezoid(cooling, x), abs=2e-3 + 1e-4 * size)


@quick
@given(sizes, sizes, values, st.floats(0.01, 1))
def test_an_insulated_plate_keeps_its_mean(width, height, numbers, t):
    x, start = np.linspace(0, width, len(numbers)), np.array(numbers)
    problem = Transient(
        Rectangle(width, height, *[Insulated()] * 4), lambda s, y: np.interp(s, x, start)
    )
    later = ll.solve(problem)((np.arange(200) + 0.5) * width / 200, 0.3 * height, t)
    assert later.mean() == pytest.approx(np.trapezoid(start, x) / width, abs=1e-9)


MIXED = Rectangle(
    3,
    2,
    left="10 + y^2",
    right=Convective(2, "5 y"),
    bottom=Gradient("sin(x)"),
    top=Convective(0.5, 14),
)


@pytest.mark.parametrize("problem", [MIXED, dataclasses.replace(MIXED, left=Gradient("y - 3"))])
def test_mixed_edges_agree_with_finite_elements(problem):
    graded = (1 - np.cos(np.linspace(0, np.pi, 41))) / 2
    mesh = skfem.MeshQuad.init_tensor(3 * graded, 2 * graded).with_defaults()
    basis = skfem.Basis(mesh, skfem.ElementQuad2())
    matrix = skfem.BilinearForm(lambda u, v, _: dot(grad(u), grad(v))).assemble(basis)
    load, known, fixed = basis.zeros(), basis.zeros(), np.array([], dtype=int)
    for name, edge in problem.edges.items():
        along, h = "xy".index(edge.coordinate), float(edge.h)
        if edge.kind == "fixed":
            fixed = basis.get_dofs(name).flatten()
            known[fixed] = edge.data(basis.doflocs[along, fixed])
            continue
        facets = basis.boundary(name)
        data = edge.data(np.asarray(facets.global_coordinates())[along])
        matrix += h * skfem.BilinearForm(lambda u, v, _: u * v).assemble(facets)
        load += (h or 1) * skfem.LinearForm(lambda v, w: w.f * v).assemble(facets, f=data)
    elements = skfem.solve(*skfem.condense(matrix, load, x=known, D=fixed))
    assert np.abs(ll.solve(problem)(*basis.doflocs) - elements).max() < 1e-4 * np.ptp(elements)
