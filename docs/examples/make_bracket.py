"""Writes bracket.stl, the bearing bracket that the manual hollows. Lengths are in millimetres."""
from itertools import product

import sparsepack as spk

SIDES = (-1, 1)
ACROSS = (90, 0, 0)
SHAFT = (0, 0, 37)

foot = spk.Polyhedron([(sx * x, sy * y, z) for x, y in ((48, 13), (45, 16))
                       for sx, sy, z in product(SIDES, SIDES, (0, 10))])
web = spk.Polyhedron([(sx * x, sy * 10, z) for x, z in ((34, 5), (17, 43))
                      for sx, sy in product(SIDES, SIDES)])
boss = spk.Cylinder(radius=20, height=26, rotation=ACROSS, position=SHAFT)
bore = spk.Cylinder(radius=8, height=30, rotation=ACROSS, position=SHAFT)
screw_holes = [spk.Cylinder(radius=3, height=14, position=(side * 40, 0, 5)) for side in SIDES]

spk.Domain([foot, web, boss], holes=[bore, *screw_holes]).to_mesh(tolerance=0.04).write("bracket.stl")
