"""Parts, searches and measurements against known answers, and what is refused."""
import math
import re

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.distance import pdist

import sparsepack as spk

BALL = 4 / 3 * math.pi


@pytest.mark.parametrize("solid, volume, height_of_centroid", [
    (spk.Box([1, 2, 3], position=[0, 0, 7]), 6, 7),
    (spk.Sphere(2, position=[0, 0, -1]), 8 * BALL, -1),
    (spk.Cylinder(2, 5), 20 * math.pi, 0),
    (spk.Cone(3, 4), 12 * math.pi, -1),
    (spk.Cone(0, 4, top_radius=3, rotation=[180, 0, 0]), 12 * math.pi, -1),
    (spk.Polyhedron([[0, 0, 0], [2, 0, 0], [0, 3, 0], [0, 0, 4]]), 4, 1),
])
def test_each_solid_has_its_volume_and_centroid(solid, volume, height_of_centroid):
    part = spk.Domain(solid, density=2)
    assert (part.volume, part.mass, part.centroid[2]) == approx((volume, 2 * volume, height_of_centroid))


def test_a_hole_is_air_and_a_kept_zone_is_not():
    part = spk.Domain([spk.Box([10, 10, 10])], holes=[spk.Sphere(1, position=[3, 0, 0])],
                      keep_solid=[spk.Sphere(1, position=[-3, 0, 0])])
    assert part.volume == approx(1000 - BALL)
    assert part.depths([[0.5, 0, 0], [-1, 0, 0], [0, 4.5, 0], [0, 7, 0]]) == approx([1.5, 1, 0.5, -2])


def test_the_figures_of_a_cube(cube):
    assert cube.bounds.tolist() == [[-5, -5, -5], [5, 5, 5]]
    assert cube.inertia == approx(np.eye(3) * 1000 * 200 / 12)
    center, radius = cube.largest_ball()
    assert [*center, radius] == approx([0, 0, 0, 5], abs=1e-3)


def test_given_masses_replace_the_computed_ones():
    part = spk.Domain(spk.Box([2, 2, 2]), mass=5, centroid=[0, 0, 0.5])
    assert [part.mass, *part.centroid] == approx([5, 0, 0, 0.5])
    pair = spk.Domain([spk.Sphere(1, mass=1), spk.Sphere(1, position=[4, 0, 0], mass=3)])
    assert (pair.mass, pair.centroid[0]) == approx((4, 3))


def test_eight_voids_in_a_cube(cube):
    result = spk.solve(cube, [1] * 8, options=spk.Options(effort=0.1))
    assert result.solved and (result.outcome, result.stopped_by, result.message) == ("solved", "effort", "")
    assert result.clearance == approx(2, rel=1e-6)
    assert np.abs(result.centers) == approx(np.full((8, 3), 2), abs=1e-4)
    assert result.pair_clearance == approx(pdist(result.centers).min() - 2)
    assert (result.removed_fraction, result.mass) == approx((8 * BALL / 1000, 1000 - 8 * BALL))
    with pytest.raises(ValueError, match="read-only"):
        result.centers[0] = 0


def test_balance_holds_on_the_chosen_axes_alone(cube):
    balance = spk.Balance([0.05, 99, 0], axes="xz", tolerance=1e-6)
    result = spk.solve(cube, [2], balance=balance, options=spk.Options(effort=0.1))
    void = 8 * BALL
    assert result.solved and result.imbalance <= result.balance_tolerance == 1e-6
    assert result.centers[0, 0] == approx(-0.05 * (1000 - void) / void, abs=1e-4)


@pytest.mark.parametrize("voids, taken", [
    (spk.Voids([1, 1]), [BALL, BALL]),
    (spk.Voids([1, 1], density=3), [-2 * BALL, -2 * BALL]),
    (spk.Voids([1, 1], density=[0, 3]), [BALL, -2 * BALL]),
    (spk.Voids([1, 1], weights=[10, 30]), [10, 30]),
])
def test_measure_weighs_each_void(cube, voids, taken):
    result = spk.measure(cube, voids, [[-1, 0, 0], [3.5, 0, 0]])
    assert (result.clearance, result.body_clearance, result.pair_clearance) == approx((0.5, 0.5, 2.5))
    assert (result.tightest_pair, result.tightest_to_wall, result.obstacle_clearance) == ((0, 1), 1, math.inf)
    assert result.center_of_mass[0] == approx((taken[0] - 3.5 * taken[1]) / (1000 - sum(taken)))


def test_arrays_of_any_order_stride_and_type_are_read_alike(cube):
    centers = np.array([[-1, 0, 2], [3, 1, 0]])
    spread = np.repeat(centers, 2, axis=1).astype(">f4")[:, ::2]
    for given in (centers, np.asfortranarray(centers, float), spread):
        assert spk.measure(cube, np.ones(4, np.int8)[::2], given).centers.tolist() == centers.tolist()


def test_voids_that_do_not_fit_are_an_outcome(cube):
    result = spk.solve(cube, [6], options=spk.Options(effort=0.1))
    assert (result.solved, result.outcome, result.tightest_pair) == (False, "does_not_fit", None)
    assert result.clearance == approx(-1) and result.message


def test_a_start_is_never_made_worse(cube):
    start = spk.Layout([[x, y, z] for x in (-2, 2) for y in (-2, 2) for z in (-2, 2)], [1] * 8)
    result = spk.solve(cube, start.radii, start=start, options=spk.Options(starts=1))
    assert result.centers == approx(start.centers, abs=1e-5)


def test_options_reach_the_search(cube):
    def run(**options):
        return spk.solve(cube, [1] * 7, options=spk.Options(**options))

    assert np.array_equal(run(seed=5, effort=0.05, threads=1).centers, run(seed=5, effort=0.05).centers)
    assert not np.array_equal(run(seed=5, effort=0.05).centers, run(seed=2**64 - 1, effort=0.05).centers)
    assert run(stop_at=0.1).stopped_by == "stop_at"
    assert run(time_limit=0.05).stopped_by == "time_limit"


def test_hollow_keeps_the_wall_and_the_radii(cube):
    result = spk.hollow(cube, wall=1, min_radius=0.8, max_radius=2, fraction=0.1,
                        options=spk.Options(effort=0.1))
    assert result.solved and 0.8 <= result.radii.min() and result.radii.max() <= 2
    assert BALL * (result.radii**3).sum() == approx(100, abs=2)
    assert (5 - np.abs(result.centers).max(axis=1) - result.radii).min() >= 1


def solve_with(**options):
    return lambda cube: spk.solve(cube, [1], options=spk.Options(**options))


@pytest.mark.parametrize("call, words", [
    (lambda cube: spk.Domain([spk.Sphere(1), spk.Sphere(-1)]), "bodies[1]: radius must be a finite number"),
    (lambda cube: spk.Domain(spk.Box([1, 2])), "size must have the shape (3,), not (2,)"),
    (lambda cube: spk.Domain(spk.Sphere("big")), "radius must be a number"),
    (lambda cube: spk.Domain("part.stl"), "bodies must hold solids or meshes"),
    (lambda cube: spk.Domain(spk.Sphere(1), mass=1), "together"),
    (lambda cube: spk.solve(spk.Sphere(1), [1]), "domain must be a Domain"),
    (lambda cube: spk.solve(cube, []), "no voids"),
    (lambda cube: spk.solve(cube, [1, math.nan]), "radii[1]"),
    (lambda cube: spk.solve(cube, [1j]), "real numbers"),
    (lambda cube: spk.solve(cube, spk.Voids([1, 1], weights=[1])), "weights must have the shape (2,)"),
    (lambda cube: spk.solve(cube, spk.Voids([1], weights=[1], density=1)), "not both"),
    (lambda cube: spk.solve(cube, [1], balance=True), "balance must be a Balance"),
    (lambda cube: spk.solve(cube, [1], balance=spk.Balance(axes="xw")), "'w'"),
    (lambda cube: spk.solve(cube, [1], start=[[0, 0, 0]]), "start must be"),
    (lambda cube: spk.solve(cube, [1], balance=spk.Balance("centre")), "'centroid' or a point, not 'centre'"),
    (lambda cube: spk.solve(cube, [1], balance=spk.Balance(axes="")), "one or more of 'xyz'"),
    (lambda cube: spk.hollow(cube, wall=0), "wall must be"),
    (lambda cube: spk.hollow(cube, wall=None), "wall must be a number, not None"),
    (lambda cube: spk.measure(cube, [1, 1], [[0, 0, 0]]), "2 voids"),
    (lambda cube: spk.Mesh(np.zeros((3, 3)), [[0, 1, 2**32]]), "integers from 0 to 2"),
    (lambda cube: spk.Mesh(np.zeros((3, 3)), [[0, 1, 1.5]]), "integers from 0 to 2"),
    (lambda cube: spk.Mesh(np.zeros((4, 3))), "three for each triangle"),
    (lambda cube: spk.read_mesh("part.stl\0.txt"), "NUL"),
    (solve_with(seed=-1), "seed must be a whole number"),
    (solve_with(threads=2**32 + 1), "threads must be a whole number"),
    (solve_with(search="best"), "'hopping', 'multistart'"),
    (solve_with(optimizer="newton"), "newton"),
    (solve_with(parameters={"speed": 11}), 'no parameter "speed"'),
])
def test_a_bad_argument_is_named(cube, call, words):
    with pytest.raises(spk.ArgumentError, match=re.escape(words)):
        call(cube)


def test_other_statuses_have_their_own_exceptions():
    with pytest.raises(spk.GeometryError, match="bod"):
        spk.Domain([])
    with pytest.raises(spk.LimitError):
        spk.hollow(spk.Domain(spk.Box([1e4, 1e4, 1e4])), wall=0.01, max_radius=0.02)
