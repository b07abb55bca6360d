"""Makes a job of any kind from a seed. `python3 random_jobs.py SEED FOLDER` writes it to FOLDER/job.json."""
import json
import sys
from pathlib import Path

import numpy as np

from oracle import Part, ball_volume, for_each_void
from oracle_solids import turn

SHAPES = ["box", "sphere", "cylinder", "cone", "polyhedron", "mesh"]


def grid_faces(rows, columns, is_ring):
    """Triangles over rows of vertices that each form a loop. In a ring the last row joins the first."""
    for row in range(rows - (not is_ring)):
        for column in range(columns):
            a, b, c, d = ((row + down) % rows * columns + (column + along) % columns
                          for down, along in ((0, 0), (0, 1), (1, 1), (1, 0)))
            yield from ((a, b, c), (a, c, d))


def revolve(radii, heights):
    """`radii` has a row for each height, and a column for each direction."""
    angles = np.linspace(0, 2 * np.pi, radii.shape[1], endpoint=False)
    coordinates = np.broadcast_arrays(radii * np.cos(angles), radii * np.sin(angles), heights[:, None])
    return np.stack(coordinates, axis=-1).reshape(-1, 3)


def capped(radii, heights):
    rows, columns = radii.shape
    vertices = np.vstack([revolve(radii, heights), [[0, 0, heights[0]], [0, 0, heights[-1]]]])
    faces = list(grid_faces(rows, columns, False))
    poles, top = rows * columns, (rows - 1) * columns
    for here in range(columns):
        after = (here + 1) % columns
        faces += [(poles, after, here), (poles + 1, top + here, top + after)]
    return vertices, np.array(faces)


def star_prism(random):
    radii = random.uniform(0.25, 1, random.integers(4, 12))
    return capped(np.array([radii, radii]), np.array([-1, 1]) * random.uniform(0.15, 1))


def lumpy_vase(random):
    rows = random.integers(3, 8)
    radii = random.uniform(0.2, 0.9, (rows, 1)) * random.uniform(0.85, 1.15, (rows, random.integers(5, 12)))
    return capped(radii, np.linspace(-1, 1, rows))


def torus(random):
    rows, columns, tube = random.integers(3, 8), random.integers(5, 14), random.uniform(0.15, 0.45)
    angles = np.linspace(0, 2 * np.pi, rows, endpoint=False)
    radii = np.outer(1 - tube + tube * np.cos(angles), np.ones(columns))
    return revolve(radii, tube * np.sin(angles)), np.array(list(grid_faces(rows, columns, True)))


def jar(random):
    """Two shells, the inner one a cavity."""
    vertices, faces = capped(np.ones((2, random.integers(3, 16))), np.array([-0.8, 0.8]))
    inner = vertices * random.uniform(0.15, 0.6)
    return np.vstack([vertices, inner]), np.vstack([faces, faces[:, ::-1] + len(vertices)])


class Maker:
    """Works in a frame in which the part is about 1 across, and scales, turns and moves what it writes."""

    def __init__(self, seed, folder):
        self.random = np.random.default_rng(seed)
        self.folder = folder
        self.scale = self.spread(1e-6, 1e6) if self.chance(0.7) else 10
        self.origin = self.random.normal(size=3) * self.pick(0, 0, 3, 1000)
        self.mesh_count = 0

    def chance(self, share):
        return self.random.random() < share

    def pick(self, *choices):
        return choices[self.random.integers(len(choices))]

    def spread(self, least, most):
        return float(np.exp(self.random.uniform(np.log(least), np.log(most))))

    def rotation(self):
        return self.pick(np.zeros(3), 90 * self.random.integers(-2, 3, 3), self.random.uniform(-360, 360, 3),
                         self.random.uniform(-360, 360, 3))

    def mesh_file(self):
        vertices, faces = self.pick(star_prism, lumpy_vase, torus, jar)(self.random)
        if self.chance(0.3):  # as from an STL file, whose flat faces are not quite flat
            vertices = (vertices @ turn(self.rotation())).astype(np.float32)
        if self.chance(0.1):
            faces = faces[:, ::-1]
        self.mesh_count += 1
        name = f"mesh-{self.mesh_count}.obj"
        rows = [("v", *row) for row in vertices.tolist()] + [("f", *row) for row in (faces + 1).tolist()]
        (self.folder / name).write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))
        return name

    def dimensions(self, shape, size):
        extents = size * np.array([self.spread(0.5, 1.5) for _ in range(3)])
        extents[self.random.integers(3)] *= self.pick(1, 1, 1, 1, 1, 0.15, 5)
        a, b, c = extents.tolist()
        if shape == "mesh":
            return {"file": self.mesh_file(), "scale": size}
        if shape == "polyhedron":
            points = self.random.normal(size=(self.random.integers(4, 30), 3))
            return {"vertices": (0.6 * extents * points).tolist()}
        return {"box": {"size": [2 * a, 2 * b, 2 * c]}, "sphere": {"radius": size},
                "cylinder": {"radius": a, "height": 2 * c},
                "cone": {"radius": a, "top_radius": self.pick(0, b), "height": 2 * c}}[shape]

    def placed(self, entry, rotation, position):
        return {**entry, "rotation": rotation.tolist(),
                "position": ((self.origin + position) * self.scale).tolist()}

    def solid(self, size, reach):
        shape = self.pick(*SHAPES)
        return self.placed({"shape": shape, **self.dimensions(shape, size * self.scale)}, self.rotation(),
                           reach * self.random.uniform(-1, 1, 3))

    def stack(self):
        """Boxes, cylinders and cones that share their end faces."""
        rotation, level = self.rotation(), 0
        for _ in range(self.random.integers(2, 5)):
            width, height = self.pick(1, 1, 0.6, 1.5), self.spread(0.2, 1.5)
            rod = {"radius": width * self.scale / 2, "height": height * self.scale}
            entry = self.pick({"shape": "box", "size": [self.scale * edge for edge in (width, 1, height)]},
                              {"shape": "cylinder", **rod},
                              {"shape": "cone", "top_radius": 0.3 * self.scale, **rod})
            yield self.placed(entry, rotation, turn(rotation) @ [0, 0, level + height / 2 - 0.5])
            level += height

    def bodies(self):
        kind = self.pick("lone", "lone", "lone", "stack", "cluster", "cluster", "apart")
        if kind == "stack":
            return list(self.stack())
        count = 1 if kind == "lone" else self.random.integers(2, 5)
        reach = {"lone": 0, "cluster": 0.8, "apart": self.pick(3, 30)}[kind]
        return [self.solid(self.spread(0.5, 1), reach) for _ in range(count)]

    def domain(self):
        domain = {"bodies": self.bodies(), "density": self.pick(1, self.spread(1e-3, 1e4))}
        for role in ("holes", "keep_solid"):
            count = self.pick(0, 0, 0, 1, 1, 3)
            domain[role] = [self.solid(self.spread(0.08, 0.5), 0.6) for _ in range(count)]
        return domain

    def voids(self, part):
        ratio, most = self.pick(1, 2, 5, 30), self.pick(2, 6, 6, 15, 15, 60)
        groups = [{"radius": self.spread(1, ratio), "count": int(self.random.integers(1, most)),
                   "density": part.density * self.pick(0, 0, 0, 0, 0, 0, 0.5, 1, 7)}
                  for _ in range(self.random.integers(1, 4))]
        share = self.spread(0.3, 1.5) if self.chance(0.15) else self.spread(0.002, 0.25)
        factor = np.cbrt(share * part.volume / ball_volume(for_each_void({"voids": groups}, "radius")).sum())
        return [{**group, "radius": factor * group["radius"]} for group in groups]

    def fill(self, part):
        size = np.cbrt(part.volume)
        fill = {"wall": size * self.spread(0.03, 0.3)}
        if self.chance(0.7):
            fill["min_radius"] = size * self.spread(0.05, 0.15)
        if self.chance(0.5):
            fill["max_radius"] = fill.get("min_radius", 0.1 * size) * self.pick(1, 1.5, 4)
        if self.chance(0.4):
            fill["fraction"] = self.spread(0.01, 0.5)
        return fill

    def balance(self, part):
        balance = {"axes": self.pick("xyz", "xyz", "xy", "z", "xz")}
        if self.chance(0.5):
            offset = part.diagonal * self.pick(1e-4, 1e-3, 1e-2, 0.5) * self.random.normal(size=3)
            balance["target"] = (np.average(part.points, axis=0, weights=part.weights) + offset).tolist()
        if self.chance(0.6):
            balance["tolerance"] = part.diagonal * self.pick(0, 1e-6, 1e-3, 1e-2)
        return balance

    def options(self, job):
        options = {"seed": int(self.random.integers(2 ** 62)), "threads": self.pick(1, 1, 2, 3),
                   "effort": 0.01}
        if "voids" in job and len(for_each_void(job, "radius")) <= 12 and self.chance(0.3):
            options["optimizer"] = self.pick("ipopt", "ralg")
        if self.chance(0.15):
            options.update(search="multistart", starts=3)
        return options


def make_job(seed, folder):
    """Writes job.json and its meshes into the folder. Returns the job and the oracle's view of its part."""
    maker = Maker(seed, folder)
    part = None
    while part is None or part.volume <= 4 * part.volume_error:  # the holes left next to nothing
        job = {"format": 1, "domain": maker.domain()}
        part = Part(job["domain"], folder)
    job.update({"fill": maker.fill(part)} if maker.chance(0.2) else {"voids": maker.voids(part)})
    if maker.chance(0.5):
        job["balance"] = maker.balance(part)
    job["options"] = maker.options(job)
    (folder / "job.json").write_text(json.dumps(job))
    return job, part


if __name__ == "__main__":
    make_job(int(sys.argv[1]), Path(sys.argv[2]))
