"""What a solution offers besides its values: parts, partial sums, spectra and heat flows."""

import math

import numpy as np
import pytest
import sympy as sp

import laplace_lessons as ll
from laplace_lessons import Convective, Gradient, Insulated, Rectangle, Transient

HOT = ll.solve(Rectangle(3, 2, right=100))


def textbook(x, y, numbers):
    k = np.array(numbers) * np.pi / 2
    return (200 / k * np.sinh(k * x) / np.sinh(3 * k) * np.sin(k * y)).sum()


@pytest.mark.parametrize(
    "data",
    [
        "2x + 1",
        2 * sp.Symbol("x", positive=True) + 1.0,
        sp.Lambda(sp.Symbol("s"), 2 * sp.Symbol("s") + 1),
        lambda x: 2 * x + 1,
        lambda x: math.fsum([x, x, 1]),
        lambda x: np.sum([x, x, np.ones_like(x)]),
        [(0, 1), (3, 7)],
        [(3, 7), (0, 1)],
        np.array([[-1, -1], [1, 3], [4, 9]]),
    ],
)
def test_every_form_of_data_gives_the_same_plate(data):
    u = ll.solve(Rectangle(3, 2, left=1, right=7, bottom=data, top=data))
    assert u([0.5, 2.9], [1, 1.99]) == pytest.approx([2, 6.8], abs=1e-11)


def test_one_point_gives_a_float_and_arrays_broadcast():
    assert isinstance(HOT(1, 1), float)
    x, y = np.linspace(0.1, 2, 5), np.linspace(0.1, 1.9, 4)
    expected = np.array([[textbook(a, b, range(1, 60, 2)) for a in x] for b in y])
    assert HOT(x, y[:, None]) == pytest.approx(expected)
    assert HOT(*np.meshgrid(x, y, indexing="ij")) == pytest.approx(expected.T)
    assert HOT(x.reshape(5, 1, 1), y.reshape(2, 2)) == pytest.approx(expected.T.reshape(5, 2, 2))
    assert HOT(np.full((2, 3), x[0]), y[0]) == pytest.approx(np.full((2, 3), expected[0, 0]))
    assert HOT([], []).shape == (0,)


@pytest.mark.parametrize(
    ("problem", "outside"),
    [
        (Rectangle(3, 2, top=1), [(-1e-9, 1), (1, 2.1), (np.nan, 1), (np.inf, 1), (4, 2)]),
        (Rectangle(3, 2), [(4, 1)]),
        (ll.Strip(1, 2, 3, 4), [(0.5, -0.1), (1.1, 5), (0, -1)]),
        (ll.HalfDisk(1, 5, 2), [(0.5, -1e-9), (-0.5, -1e-9), (1.01, 0)]),
        (ll.Sector(1, 1, 5), [(0.1, 0.9), (0.5, -0.1)]),
        (ll.Annulus(1, 2, 5), [(0, 0), (0.5, 0.5), (0, -2.1)]),
    ],
)
def test_outside_the_plate_is_nan(problem, outside):
    u, (x, y) = ll.solve(problem), np.transpose(outside)
    assert np.isnan([u(x, y), *u.gradient(x, y)]).all()
    assert not problem.contains(x, y).any()


def test_a_fixed_edge_returns_its_data_and_a_corner_the_mean():
    assert HOT([3, 3, 0, 1, 3], [1e-12, 1, 1, 2, 2]).tolist() == [100, 100, 0, 0, 50]
    step = ll.solve(ll.Disk(5, lambda theta: 100 if theta <= 2 else 0))
    angles = np.array([0, 1, 1.999999, 2.000001, 6])
    assert step(5 * np.cos(angles), 5 * np.sin(angles)).tolist() == [100, 100, 100, 0, 0]


def test_data_that_is_zero_over_zero_at_a_point_takes_its_limit():
    u = ll.solve(Rectangle(3, 2, top=lambda x: math.sin(x) / x, left=Insulated()))
    assert u(0, 2) == pytest.approx(1)


def test_a_strip_settles_between_its_sides():
    assert ll.solve(ll.Strip(2, 10, 30, 500))(0.5, [50, 1e300, np.inf]) == pytest.approx([15] * 3)


def test_centre_of_a_disk_is_the_mean_of_its_rim():
    assert ll.solve(ll.Disk(2, "theta^2"))(0, 0) == pytest.approx(4 * math.pi**2 / 3, abs=1e-12)


def test_a_partial_sum_counts_the_terms_that_are_not_zero_and_ripples():
    assert HOT.partial(3)(3, 0.3) == pytest.approx(textbook(3, 0.3, [1, 3, 5]))
    assert HOT.partial(0)(2, 1) == 0
    assert HOT.partial(500)(3, 2 / 1000) == pytest.approx(117.898, abs=1e-3)  # Gibbs's overshoot


def test_a_partial_sum_finds_a_lone_high_mode():
    u = ll.solve(ll.Strip(1, bottom="sin(90 pi x)")).partial(1)
    assert u(1 / 180, 0) == pytest.approx(1)


def test_the_spectrum_holds_the_sine_coefficients():
    numbers, amplitudes = HOT.spectrum(4)["right"]
    assert numbers.tolist() == [1, 2, 3, 4]
    assert amplitudes == pytest.approx([400 / np.pi, 0, 400 / (3 * np.pi), 0])
    numbers, amplitudes = ll.solve(ll.Disk(1, "2 + 3cos(theta) + 4sin(theta)")).spectrum(3)["rim"]
    assert numbers.tolist() == [0, 1, 2]
    assert amplitudes == pytest.approx([2, 5, 0], abs=1e-12)


@pytest.mark.parametrize(
    ("problem", "names"),
    [
        (ll.Strip(2, 10, 30, "x"), ["left", "right", "bottom"]),
        (ll.HalfDisk(2, 100, 50), ["rim", "diameter"]),
        (Rectangle(2, 3, Gradient(2), Insulated(), Gradient(-3), Insulated()), ["left", "bottom"]),
        (Transient(Rectangle(2, 1, top=5), "x"), ["initial", "top"]),
    ],
)
def test_parts_are_named_by_edge_and_add_up(problem, names):
    u = ll.solve(problem)
    at = (0.4, 0.7, 0.02) if isinstance(problem, Transient) else (0.4, 0.7)
    assert list(u.parts) == names
    assert sum(part(*at) for part in u.parts.values()) == pytest.approx(u(*at), abs=1e-11)


def test_with_a_gradient_on_every_edge_the_mean_is_zero():
    t, w = np.polynomial.legendre.leggauss(30)
    u = ll.solve(Rectangle(2, 3, Gradient(2), Insulated(), Gradient(-3), Insulated()))
    assert w @ u(t + 1, 1.5 * (t[:, None] + 1)) @ w == pytest.approx(0, abs=1e-11)
    ring = ll.solve(ll.Annulus(1, 3, Gradient(6), Gradient(-2)))
    assert w @ (ring.polar(2 + t, 1) * (2 + t)) == pytest.approx(0, abs=1e-11)


def test_heat_that_is_left_over_warms_a_transient_steadily():
    plate = Rectangle(2, 3, Gradient(4), Insulated(), Insulated(), Insulated())
    u = ll.solve(Transient(plate, 10, diffusivity=0.5))
    t, w = np.polynomial.legendre.leggauss(30)
    assert w @ u(t + 1, 1, 7) / 2 == pytest.approx(10 + 0.5 * 7 * 12 / 6)
    assert u(0, 1, 1e-3) == pytest.approx(10 + 8 * math.sqrt(0.5e-3 / math.pi), abs=1e-10)


def test_at_time_zero_a_transient_is_its_start():
    u = ll.solve(Transient(Rectangle(3, 2, top=100), "x y"))
    assert u([1, 2, 4], [1, 2, 1], 0) == pytest.approx([1, 4, np.nan], nan_ok=True)
    assert u(2, 2, [0, 1e-3, np.inf]).tolist() == [4, 100, 100]


def test_heat_flows_of_a_known_field():
    # u = x² − y² + xy on 3 × 2
    plate = Rectangle(3, 2, "-y^2", Convective(2, "12 + 3.5y - y^2"), "x^2", "x^2 + 2x - 4")
    expected = {"left": 2, "right": -14, "bottom": 4.5, "top": 7.5}
    assert ll.solve(plate).heat_flow() == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("problem", "expected"),
    [
        (ll.Annulus(1, 2, "100 + theta - pi"), {"outer": 200 * math.pi / math.log(2)}),
        (ll.HalfDisk(2, "7 + sin(theta)", 7), {"rim": -2, "diameter": 2}),
        (ll.Strip(2, bottom="sin(pi x/2)"), {"left": 1, "right": 1, "bottom": -2}),
        (ll.Sector(2, 1, Gradient(3), end=Insulated()), {"rim": -6, "start": 6, "end": 0}),
        (ll.Disk(1, "theta"), {"rim": 0}),
        (Rectangle(3, 2, 10, 40, Insulated(), Insulated()), {"left": 20, "right": -20, "top": 0}),
    ],
)
def test_heat_flows_of_other_shapes(problem, expected):
    flow = ll.solve(problem).heat_flow()
    assert {name: flow[name] for name in expected} == pytest.approx(expected, abs=1e-9)


def test_a_jump_at_a_corner_makes_the_flow_infinite_and_says_so():
    with pytest.warns(UserWarning, match="infinite because .* right and top edges meet"):
        flow = HOT.heat_flow()
    assert (flow["right"], flow["top"], flow["bottom"]) == (-math.inf, math.inf, math.inf)
    odd = np.arange(1, 20, 2) * np.pi
    assert flow["left"] == pytest.approx((800 / odd / np.sinh(1.5 * odd)).sum())
    assert np.isnan(HOT.gradient(3, 2)).all()


def test_a_cooling_mode_has_the_gradient_and_flow_of_its_formula():
    u = ll.solve(Transient(Rectangle(3, 2, left=Insulated()), "cos(pi x/6) sin(pi y/2)", 2))
    k, mu = math.pi / 6, math.pi / 2
    fade = math.exp(-2 * (k * k + mu * mu) * 0.1)
    slopes = -k * math.sin(k) * math.sin(mu / 2), mu * math.cos(k) * math.cos(mu / 2)
    assert u.gradient(1, 0.5, 0.1) == pytest.approx(fade * np.array(slopes))
    expected = {
        "left": 0,
        "right": 2 * k / mu * fade,
        "bottom": mu / k * fade,
        "top": mu / k * fade,
    }
    assert u.heat_flow(0.1) == pytest.approx(expected)


def test_gradient_at_a_sectors_tip_is_finite_only_up_to_a_straight_angle():
    assert ll.solve(ll.HalfDisk(2, 100)).gradient(0, 0) == pytest.approx((0, 200 / math.pi))
    assert np.isnan(ll.solve(ll.Sector(2, 4, 100)).gradient(0, 0)).all()


def test_the_sides_of_a_strip_that_heat_crosses_are_one_part():
    parts = ll.solve(ll.Strip(2, ll.Gradient(-3), ll.Gradient(3), "3 x + 1")).parts
    assert list(parts) == ["left", "bottom"]
    assert sum(part(0.5, 0.25) for part in parts.values()) == pytest.approx(2.5)
