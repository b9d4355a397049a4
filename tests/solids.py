"""A block of bricks, for the tests of the solvers."""

import numpy as np

from tests.elements.meshes import box, mesh_deck


def block(counts=(6, 4, 4), held="", nu=0.3, size=(3, 1, 1)):
    """A distorted cantilever along X, with the directions `held` at its root, loaded at its tip."""
    xyz, elements = box("brick8", counts, distortion=0.2)
    root = " ".join(map(str, np.flatnonzero(xyz[:, 0] == 0) + 1))
    material = f"MATERIAL 1 ELASTIC E=2E11 NU={nu} DENSITY=7800"
    return mesh_deck(xyz * size, elements, material, "EGROUP 1 SOLID") + (
        f"FIXBOUNDARIES {held} / {root}\nLOADS CONCENTRATED / {len(xyz)} Z -1000\n"
    )
