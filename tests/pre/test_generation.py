"""GSURFACE and GVOLUME, on a group that takes every cell and needs no solver."""

import numpy as np
import pytest

from solvia_py.deck.formulas import Parameters
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import Layout
from solvia_py.deck.reader import Reader
from solvia_py.diagnostics import Report
from solvia_py.elements.quadrature import cell_rule
from solvia_py.elements.shapes import shape_gradients
from solvia_py.model.cells import CELLS
from solvia_py.pre.builder import Builder
from solvia_py.pre.drafts.groups import ELEMENT, Group, Kit, cell_rows
from solvia_py.pre.mesh.selection import nodes_on_line, nodes_on_surface
from solvia_py.pre.mesh.topology import has_extent, is_shared, side_keys, side_sets
from tests.helpers import MANUAL_DECKS, Folder, needs_manual_decks

SQUARE = "COORDINATES / 1 / 2 4 / 3 4 2 / 4 0 2\n"
BOX = SQUARE + "5 0 0 3 / 6 4 0 3 / 7 4 2 3 / 8 0 2 3\n"
SOLIDS = (8, 20, 27, 6, 15, 4, 10)


class AnyCell(Kit):
    keyword, enodes, edata = "BARE", cell_rows(), Layout(ELEMENT)
    cells = tuple(name for name, cell in CELLS.items() if cell.dimension > 1)

    def blocks(self, build, group, piece):
        yield group.block("bare", piece, None, None)


class Mesh:
    def __init__(self, deck):
        report = Report()
        self.build = build = Builder(report, None)
        start, *commands = Reader(PRE, report, Parameters()).read("deck", "EGROUP 1\n" + deck)
        build.groups[1], build.current_group = Group(AnyCell(), start), 1
        for command in commands:
            with report.collecting():
                command.run(build)
        self.messages = "\n".join(message.text for message in report.messages)
        self.blocks = [] if report.status else list(build.groups[1].blocks(build))
        self.xyz, self.numbers = build.nodes.xyz, build.nodes.numbers

    def at(self, *numbers):
        return self.build.find_nodes(numbers, 0)

    def surface(self, *corners):
        return nodes_on_surface(self.build, self.at(*corners), 0)

    def line(self, *ends):
        return nodes_on_line(self.build, self.at(*ends), 0)

    def size(self):
        """The area or volume; every Jacobian of a solid must be positive."""
        assert not self.messages
        return sum(measure(block.cell, self.xyz[block.nodes]) for block in self.blocks)

    def outside(self):
        """The area of the faces that belong to one element only; others must match in all nodes."""
        sets = [(s, has_extent(s.corners)) for s in side_sets(self.blocks, "faces")]
        keys = side_keys([s.corners[real] for s, real in sets])
        faces = [(s.cell.name, nodes) for s, real in sets for nodes in s.nodes[real]]
        first = {}
        for key, (_, nodes) in zip(keys, faces, strict=True):
            assert first.setdefault(key, set(nodes)) == set(nodes)
        free = [face for face, shared in zip(faces, is_shared(keys), strict=True) if not shared]
        return sum(measure(cell, self.xyz[nodes][None]) for cell, nodes in free)

    def all_nodes_are_used(self):
        return len(np.unique(np.concatenate([b.nodes.ravel() for b in self.blocks]))) == len(
            self.xyz
        )


def measure(cell, xyz):
    points, weights = cell_rule(CELLS[cell].shape, 4)
    tangents = shape_gradients(cell, points) @ xyz[:, None]
    if CELLS[cell].dimension == 3:
        assert (np.linalg.det(tangents) > 0).all()
    return (np.sqrt(np.linalg.det(tangents @ tangents.mT)) @ weights).sum()


@pytest.mark.parametrize("nodes", [3, 4, 6, 8, 9, 16])
@pytest.mark.parametrize(("corners", "area"), [("1 2 3 4", 8), ("1 2 3 1", 4), ("1 2 2 3", 4)])
def test_a_surface_is_covered_once(nodes, corners, area):
    mesh = Mesh(f"{SQUARE}GSURFACE {corners} EL1=3 EL2=2 RATIO1=3 NODES={nodes}")
    assert mesh.size() == pytest.approx(area)
    numbers = np.sort(np.concatenate([block.numbers for block in mesh.blocks]))
    assert numbers.tolist() == list(range(1, len(numbers) + 1))
    for block in mesh.blocks:
        first, second, third = mesh.xyz[block.nodes[:, :3]].transpose(1, 0, 2)
        assert (np.cross(second - first, third - first)[:, 2] >= 0).all()


@pytest.mark.parametrize("nodes", SOLIDS)
def test_volumes_conform_however_they_are_turned(nodes):
    mesh = Mesh(
        f"{BOX}9 0 0 5 / 10 4 0 5 / 11 4 2 5 / 12 0 2 5\nSET NODES={nodes}\n"
        "GVOLUME 1 2 3 4 5 6 7 8 EL1=3 EL2=2 EL3=2\n"
        + ("GVOLUME 7 8 5 6 11 12 9 10" if nodes in (6, 15) else "GVOLUME 6 10 11 7 5 9 12 8 EL1=2")
    )
    assert mesh.size() == pytest.approx(40)
    assert mesh.outside() == pytest.approx(2 * (8 + 20 + 10))
    assert mesh.all_nodes_are_used()


@pytest.mark.parametrize("nodes", [8, 20, 27, 4, 10])
@pytest.mark.parametrize("corners", ["1 2 3 1 5 6 7 5", "1 5 6 2 1 5 7 3", "1 1 5 5 2 3 7 6"])
def test_a_collapsed_volume_is_a_sound_prism(nodes, corners):
    mesh = Mesh(f"{BOX}GVOLUME {corners} EL1=2 EL2=3 EL3=2 NODES={nodes}")
    assert mesh.size() == pytest.approx(12)
    assert mesh.outside() == pytest.approx(8 + 3 * (6 + 20**0.5))
    assert any(block.cell.startswith("wedge") for block in mesh.blocks) == (nodes in (8, 20))


def test_the_centre_of_the_sandwich_plate_is_node_142():
    mesh = Mesh("COORDINATES / 1 / 2 5 / 3 5 5 / 4 0 5\nGSURFACE 1 2 3 4 EL1=4 EL2=4 NODES=9")
    assert mesh.xyz[mesh.at(142)].tolist() == [[2.5, 2.5, 0]]
    assert mesh.numbers[mesh.blocks[0].nodes[15, 2]] == 3


def test_a_line_gains_midnodes_on_its_true_curve_and_grades_the_opposite_edge():
    mesh = Mesh(
        "COORDINATES / 1 1 / 2 3 / 3 0 3 / 4 0 1 / 5\nLINE ARC 1 4 5 EL=6\nLINE ARC 2 3 5 EL=6\n"
        "LINE STRAIGHT 1 2 EL=3 RATIO=4\nGSURFACE 1 2 3 4 NODES=9"
    )
    assert mesh.size() == pytest.approx(2 * np.pi, rel=2e-5)
    assert np.linalg.norm(mesh.xyz[mesh.line(4, 1)], axis=1) == pytest.approx(np.ones(13))
    assert np.diff(mesh.xyz[mesh.line(4, 3)[::2], 1]) == pytest.approx(np.array([2, 4, 8]) / 7)


@pytest.mark.parametrize("tolerance", ["", "SET TOLERANCE=0\n"])
def test_a_full_cylinder_closes(tolerance):
    mesh = Mesh(
        f"{tolerance}SYSTEM 1 CYLINDRICAL\nCOORDINATES / 1 0 30 / 2 2 30 / 3 0 30 5 / 4 2 30 5\n"
        "GVOLUME 1 2 2 1 3 4 4 3 EL1=2 EL2=12 EL3=2 NODES=20 SYSTEM=1"
    )
    assert mesh.size() == pytest.approx(20 * np.pi, rel=2e-4)
    assert mesh.outside() == pytest.approx(28 * np.pi, rel=2e-4)
    assert np.hypot(*mesh.xyz[mesh.surface(2, 2, 4, 4), 1:].T) == pytest.approx(2)


@pytest.mark.parametrize("corners", ["1 2 3 1", "2 3 1 1", "1 2 4 3"])
def test_a_dome_stays_on_its_sphere(corners):
    mesh = Mesh(
        "SYSTEM 1 SPHERICAL\nCOORDINATES / 1 2 0 0 / 2 2 150 90 / 3 2 240 90 / 4 2 195 90\n"
        f"GSURFACE {corners} EL1=6 EL2=6 NODES=9 SYSTEM=1"
    )
    assert np.linalg.norm(mesh.xyz, axis=1) == pytest.approx(2)
    assert mesh.size() == pytest.approx(2 * np.pi, rel=1e-4)


def test_surfaces_are_found_in_any_order_across_patches_and_in_copies():
    mesh = Mesh(
        "SYSTEM 1 CYLINDRICAL\nCOORDINATES / 1 2 / 2 2 90 / 3 2 90 5 / 4 2 0 5\n"
        "5 2 180 / 6 2 180 5\n"
        "GSURFACE 1 2 3 4 EL1=4 EL2=2 NODES=8 SYSTEM=1 ADDZONE=A\nROTATE A ANGLE=90 AX=1"
    )
    assert len(mesh.surface(3, 2, 1, 4)) == len(mesh.surface(2, 5, 6, 3)) == 37
    flat = Mesh(
        f"{BOX}GVOLUME 1 2 3 4 5 6 7 8 2 2 2\nTRANSLATE XSTEP=4\nCOORDINATES / 20 8 / 21 8 2"
    )
    assert (flat.xyz[flat.surface(1, 20, 21, 4), 2] == 0).sum() >= 15


@pytest.mark.parametrize(
    ("commands", "message"),
    [
        ("GSURFACE 1 2 3 4 EL1=100000 EL2=100000", "more than 50000000 elements"),
        ("GSURFACE 1 2 3 4 EL1=5000 EL2=5000 NODES=16", "more than 50000000 nodes"),
        ("GSURFACE 1 2 3 4 NODES=5", "has 3, 4, 6, 8, 9 or 16 nodes"),
        ("LINE STRAIGHT 4 3 EL=2\nGSURFACE 1 2 3 4 EL1=3", "has 2 elements, but EL1 is 3"),
        ("GSURFACE 1 2 3 4\nGSURFACE 1 2 6 5 NODES=9", "has 0 midnodes"),
        ("GSURFACE 1 2 4 3 NODES=3", "folds over itself"),
        ("GSURFACE 1 2 4 3 EL1=4 EL2=4", "folds over itself"),
        ("GVOLUME 1 2 4 3 5 6 8 7 EL2=3 NODES=4", "folds over itself"),
        ("GSURFACE 1 1 2 2", "no length in the direction of EL1"),
    ],
)
def test_bad_patches_are_refused(commands, message):
    assert message in Mesh(BOX + commands).messages


def test_an_ellipse_is_divided_by_length_about_any_axis():
    mesh = Mesh("COORDINATES / 1 3 1.6 / 2 -4 1.2 / 3 / 4 0 7\nLINE ELLIPSE 1 2 3 EL=200 AXIS=4\n")
    xyz = mesh.xyz[mesh.line(1, 2)]
    assert (xyz[:, 0] / 5) ** 2 + (xyz[:, 1] / 2) ** 2 == pytest.approx(1)
    steps = np.linalg.norm(np.diff(xyz, axis=0), axis=1)
    assert steps == pytest.approx(steps.mean(), rel=1e-4)


@needs_manual_decks
def test_the_pipe_joint_has_solvias_node_numbers():
    folder = Folder()
    folder.write(
        "a98.in", (MANUAL_DECKS / "a98.in").read_text().replace("\nEND", "\nLIST COORDINATES")
    )
    text = folder.fea("pre", "a98.in", "--no-plots").stdout
    rows = [line.split() for line in text.splitlines() if line.strip()[:1].isdigit()]
    xyz = {int(row[0]): np.array(row[1:4], float) for row in rows}
    assert xyz[4] == pytest.approx([0.25 * 0.75**0.5, 0.125, 0], abs=1e-6)
    for path in ([2, *range(130, 177), 1], [2, *range(1644, 1658), 5, *range(1672, 1695), 6]):
        points = np.array([xyz[number] for number in path])
        steps = np.diff(points, axis=0)
        assert np.cross(steps, points[-1] - points[0]) == pytest.approx(0, abs=1e-6)
        assert (steps @ (points[-1] - points[0]) > 0).all()
    joint = np.array([xyz[number] for number in range(101, 130)])
    assert np.hypot(joint[:, 0], joint[:, 1]) == pytest.approx(0.25, rel=1e-5)
    assert np.hypot(joint[:, 1], joint[:, 2]) == pytest.approx(0.125, rel=1e-5)
