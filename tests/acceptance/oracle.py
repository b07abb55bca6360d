"""Judges a result file against its job, without the library.

Distances to single solids are exact. Where only a union of bodies can hold a void, probes climb over the
ball that is claimed to be material, in search of air. The part's volume and centroid are confirmed by
quasi-random points to about 1%; the balance is then worked out from them and the voids to rounding.
"""
import numpy as np
from scipy.spatial.distance import cdist
from scipy.stats import qmc

from oracle_solids import Solid, length

SAMPLES = qmc.Sobol(3, seed=1).random_base2(13)


def ball_volume(radius):
    return 4 / 3 * np.pi * radius ** 3


class Part:
    def __init__(self, domain, folder):
        self.bodies, self.holes, kept = ([Solid(entry, folder) for entry in domain.get(role, [])]
                                         for role in ("bodies", "holes", "keep_solid"))
        self.obstacles = self.holes + kept
        self.density = domain.get("density", 1)
        corners = np.vstack([body.in_box(np.indices((2, 2, 2)).reshape(3, -1).T) for body in self.bodies])
        self.diagonal = length(np.ptp(corners, axis=0))  # at least that of the bounding box
        self.rounding = 1e-11 * self.diagonal + 1e-14 * abs(corners).max()
        self.sample_material()

    def sample_material(self):
        points, weights = [], []
        for number, body in enumerate(self.bodies):
            inside = body.in_box(SAMPLES)
            inside = inside[body.contains(inside)]
            for other in self.bodies[:number] + self.holes:
                inside = inside[~other.contains(inside)]
            points.append(inside)
            weights.append(np.full(len(inside), body.box_volume / len(SAMPLES)))
        self.points, self.weights = np.vstack(points), np.concatenate(weights)
        self.volume = self.weights.sum()
        # Four standard errors of random points, which quasi-random ones stay well within.
        grain = max(body.box_volume for body in self.bodies) / len(SAMPLES)
        self.volume_error = 4 * np.sqrt((self.weights ** 2).sum() + grain ** 2)

    def body_depth(self, points):
        """In the body that holds each point deepest. A union may hold it deeper."""
        return np.max([body.depth(points) for body in self.bodies], axis=0)

    def obstacle_distance(self, points):
        return np.min([np.full(len(points), np.inf)] + [-solid.depth(points) for solid in self.obstacles], 0)

    def outward(self, points):
        """The direction in which the depth falls."""
        step, depths = 1e-7 * self.diagonal, self.body_depth(points)
        slopes = np.column_stack([depths - self.body_depth(points + step * axis) for axis in np.eye(3)])
        return slopes / np.maximum(length(slopes), self.rounding)[:, None]

    def holds_ball(self, center, radius):
        random = np.random.default_rng(1)
        scattered = random.normal(size=(32, 3))
        scattered /= length(scattered)[:, None]
        probes = np.vstack([scattered, self.outward(center + radius * scattered)])
        depths = self.body_depth(center + radius * probes)
        for step in np.geomspace(1, 0.003, 24):
            trials = probes + step * random.normal(size=probes.shape)
            trials /= np.maximum(length(trials), 1)[:, None]
            trial_depths = self.body_depth(center + radius * trials)
            probes[trial_depths < depths] = trials[trial_depths < depths]
            depths = np.minimum(depths, trial_depths)
        return depths.min() >= -self.rounding


def voids_of(result):
    return (np.array([void["center"] for void in result["voids"]]).reshape(-1, 3),
            np.array([void["radius"] for void in result["voids"]]))


def for_each_void(job, key):
    return np.array([group.get(key, 0) for group in job["voids"] for _ in range(group["count"])])


def wall_faults(part, result):
    centers, radii = voids_of(result)
    claimed = result["clearance"]
    if not claimed >= 0:
        yield f"solved with a clearance of {claimed}"
    gaps = cdist(centers, centers) - radii - radii[:, None] + np.diag(np.full(len(radii), np.inf))
    to_others = min(gaps.min(), (part.obstacle_distance(centers) - radii).min())
    to_outside = part.body_depth(centers) - radii
    if to_others < claimed - part.rounding:
        yield f"claims a clearance of {claimed}, but a void is {to_others} from another or an obstacle"
    if min(to_others, to_outside.min()) > claimed + 1e-6 * part.diagonal:
        yield f"claims a clearance of only {claimed}, but has {min(to_others, to_outside.min())}"
    for void in np.flatnonzero(to_outside < claimed - part.rounding):
        if len(part.bodies) == 1 or not part.holds_ball(centers[void], radii[void] + claimed):
            yield f"claims a clearance of {claimed}, but void {void} is nearer to the outside"


def mass_faults(part, result):
    if abs(result["part_volume"] - part.volume) > part.volume_error:
        yield f"the part's volume is about {part.volume}, not {result['part_volume']}"
    offsets = part.points - result["part_centroid"]
    moment_error = 2 * length(part.weights * length(offsets)) + part.rounding * part.volume
    if length(part.weights @ offsets) > moment_error:
        yield f"the part's centroid is not {result['part_centroid']}"
    removed = ball_volume(voids_of(result)[1]).sum() / result["part_volume"]
    if abs(removed - result["removed_fraction"]) > 1e-9:
        yield f"removes {removed}, not {result['removed_fraction']}"


def balance_faults(part, job, result):
    centers, radii = voids_of(result)
    content = for_each_void(job, "density") if "voids" in job else 0
    added = (content - part.density) * ball_volume(radii)
    centroid = np.array(result["part_centroid"])
    found = centroid + added @ (centers - centroid) / (part.density * result["part_volume"] + added.sum())
    if length(found - result["center_of_mass"]) > 10 * part.rounding:
        yield f"the centre of mass is {found}, not {result['center_of_mass']}"
    if "balance" in job:
        wanted = job["balance"]
        target = centroid if wanted.get("target", "centroid") == "centroid" else wanted["target"]
        miss = max(abs(found - target)["xyz".index(axis)] for axis in wanted.get("axes", "xyz"))
        if miss > wanted.get("tolerance", 1e-4 * part.diagonal) + 10 * part.rounding:
            yield f"the centre of mass misses its target by {miss}"


def request_faults(job, result):
    radii = voids_of(result)[1]
    if "voids" in job:
        if not np.array_equal(radii, for_each_void(job, "radius")):
            yield "the radii are not the job's"
        return
    fill = job["fill"]
    if result["clearance"] < fill["wall"]:
        yield f"a wall is only {result['clearance']}"
    if radii.min() < fill.get("min_radius", 0) or radii.max() > fill.get("max_radius", np.inf):
        yield f"the radii run from {radii.min()} to {radii.max()}"
    if abs(result["removed_fraction"] - fill.get("fraction", result["removed_fraction"])) > 0.002:
        yield f"removes {result['removed_fraction']} instead of {fill['fraction']}"


def faults(part, job, result):
    """What is wrong with a result that says `solved`."""
    return [*request_faults(job, result), *wall_faults(part, result), *mass_faults(part, result),
            *balance_faults(part, job, result)]


def naive_clearance(part, radii):
    """Of a layout that takes no skill: each void, largest first, goes to the roomiest of 500 points."""
    points = part.points[np.random.default_rng(1).permutation(len(part.points))[:500]]
    room = np.minimum(part.body_depth(points), part.obstacle_distance(points))
    clearance = np.inf
    for radius in sorted(radii, reverse=True):
        clearance = min(clearance, room.max() - radius)
        room = np.minimum(room, length(points - points[room.argmax()]) - radius)
    return clearance
