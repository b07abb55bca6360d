"""The solids of a job file in NumPy. Nothing here comes from the library."""
import numpy as np
from scipy.spatial import ConvexHull


def length(vectors):
    return np.sqrt(np.einsum("...i,...i", vectors, vectors))


def turn(degrees):
    """The matrix that turns about the fixed x, then y, then z axis."""
    matrix = np.eye(3)
    for axis, angle in enumerate(np.radians(degrees)):
        step, i, j = np.eye(3), (axis + 1) % 3, (axis + 2) % 3
        step[[i, j, j, i], [i, j, i, j]] = np.cos(angle), np.cos(angle), np.sin(angle), -np.sin(angle)
        matrix = step @ matrix
    return matrix


def to_segments(points, starts, ends):
    """The distance from each point to the nearest segment, in any dimension."""
    along = ends - starts
    offsets = points[:, None] - starts
    share = np.einsum("psi,si->ps", offsets, along) / np.maximum(length(along) ** 2, np.finfo(float).tiny)
    return length(offsets - share.clip(0, 1)[..., None] * along).min(axis=1)


class Box:
    def __init__(self, size):
        self.upper = np.array(size) / 2
        self.lower = -self.upper

    def contains(self, points):
        return (abs(points) < self.upper).all(axis=1)

    def distance(self, points):
        spare = self.upper - abs(points)
        return np.maximum(spare.min(axis=1), length(spare.clip(max=0)))


class Ball:
    def __init__(self, radius):
        self.radius = radius
        self.lower, self.upper = np.full(3, -radius), np.full(3, radius)

    def contains(self, points):
        return length(points) < self.radius

    def distance(self, points):
        return abs(length(points) - self.radius)


class Frustum:
    def __init__(self, bottom, top, height):
        self.outline = np.array([[0, -0.5], [bottom, -0.5], [top, 0.5], [0, 0.5]]) * [1, height]
        self.upper = np.array([max(bottom, top), max(bottom, top), height / 2])
        self.lower = -self.upper

    def contains(self, points):
        radii, heights = self.outline[1:3].T
        return length(points[:, :2]) < np.interp(points[:, 2], heights, radii, left=0, right=0)

    def distance(self, points):
        meridian = np.column_stack([length(points[:, :2]), points[:, 2]])
        return to_segments(meridian, self.outline[:-1], self.outline[1:])


class Triangles:
    """A closed surface that does not cross itself. The winding of its faces does not matter."""

    RAY = np.array([0.3719, 0.5477, 0.7493])  # along no face or edge but by accident

    def __init__(self, vertices, faces):
        self.lower, self.upper = vertices.min(axis=0), vertices.max(axis=0)
        edges = np.unique(np.sort(faces[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)), axis=0)
        self.edges = vertices[edges[:, 0]], vertices[edges[:, 1]]
        self.origins = vertices[faces[:, 0]]
        self.sides = vertices[faces[:, 1]] - self.origins, vertices[faces[:, 2]] - self.origins
        normals = np.cross(*self.sides)
        self.normals = normals / length(normals)[:, None]

    def project(self, points, directions):
        """Whether each point lies over each face along a direction, and how far."""
        inverse = np.linalg.inv(np.stack([*self.sides, np.broadcast_to(directions, self.origins.shape)], 2))
        u, v, height = (points @ row.T - (row * self.origins).sum(axis=1) for row in inverse.swapaxes(0, 1))
        return (u >= 0) & (v >= 0) & (u + v <= 1), height

    def contains(self, points):
        is_over, height = self.project(points, self.RAY)
        return (is_over & (height > 0)).sum(axis=1) % 2 == 1

    def distance(self, points):
        is_over, height = self.project(points, self.normals)
        to_faces = np.where(is_over, abs(height), np.inf).min(axis=1)
        return np.minimum(to_faces, to_segments(points, *self.edges))


def read_obj(path):
    rows = [line.split() for line in path.read_text().splitlines()]
    vertices, faces = (np.array([row[1:] for row in rows if row[0] == key], float) for key in "vf")
    return vertices, faces.astype(int) - 1


def local_shape(entry, folder):
    kind = entry["shape"]
    if kind == "box":
        return Box(entry["size"])
    if kind == "sphere":
        return Ball(entry["radius"])
    if kind == "cylinder":
        return Frustum(entry["radius"], entry["radius"], entry["height"])
    if kind == "cone":
        return Frustum(entry["radius"], entry.get("top_radius", 0), entry["height"])
    if kind == "polyhedron":
        return Triangles(np.array(entry["vertices"]), ConvexHull(entry["vertices"]).simplices)
    vertices, faces = read_obj(folder / entry["file"])
    return Triangles(vertices * entry.get("scale", 1), faces)


class Solid:
    """A shape in its pose."""

    def __init__(self, entry, folder):
        self.shape = local_shape(entry, folder)
        self.matrix = turn(entry.get("rotation", [0, 0, 0]))
        self.position = np.array(entry.get("position", [0, 0, 0]))
        self.box_volume = np.prod(self.shape.upper - self.shape.lower)

    def contains(self, points):
        return self.shape.contains((points - self.position) @ self.matrix)

    def depth(self, points):
        """The distance to the surface: positive inside."""
        distance = self.shape.distance((points - self.position) @ self.matrix)
        return np.where(self.contains(points), distance, -distance)

    def in_box(self, shares):
        """Maps points of the unit cube to the solid's own bounding box."""
        local = self.shape.lower + shares * (self.shape.upper - self.shape.lower)
        return local @ self.matrix.T + self.position
