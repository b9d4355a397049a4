"""Lines of nodes, and of elements."""

import itertools

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Integer, Real, Text
from solvia_py.deck.languages import PRE
from solvia_py.diagnostics import InputError, listing
from solvia_py.model.systems import GLOBAL, System, are_parallel, axes_from, unit
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.geometry.nodes import ADDZONE
from solvia_py.pre.commands.groups.beams import AUX_HELP
from solvia_py.pre.drafts.groups import Kit
from solvia_py.pre.drafts.lines import Curve, Line, distances, fractions

ENDS = (Integer("N1", "the first node"), Integer("N2", "the last node"))
RATIO = Real(
    "RATIO", "length of the last element over that of the first", 1.0, least=1e-6, most=1e6
)
DIVISION = (
    Integer("EL", "the number of elements", 1),
    RATIO,
    Integer("MIDNODES", "nodes inside each element, if not as SET", None, least=0, most=2),
)
SYSTEM = Integer(
    "SYSTEM", "the system whose coordinates vary linearly, if not as SET", None, least=0
)


def generating_system(build: Builder, command: Command) -> System:
    """Defining a system makes it current for COORDINATES only; lines stay straight until asked."""
    number = command.get("SYSTEM", build.settings.get("SYSTEM", 0))
    return build.look_up(build.systems, number, "SYSTEM", command.place_of("SYSTEM"))


def new_ends(build: Builder, command: Command) -> tuple[int, int]:
    first, last = build.node(command, "N1"), build.node(command, "N2")
    if build.lines.get(first, last):
        raise command.error(f"there is already a line from node {command['N1']} to {command['N2']}")
    return first, last


def define_line(build: Builder, command: Command, ends: tuple[int, int], curve: Curve) -> None:
    """For commands with the parameters of DIVISION."""
    midnodes = command.get("MIDNODES", build.settings.get("MIDNODES", 0))
    division = (command["EL"], command["RATIO"], midnodes)
    line = build.lines.generate(*ends, curve, division, command.place)
    build.lines.leave_free(line, curve, fractions(*division))


@PRE.command("LINE STRAIGHT", "Make the nodes of a straight line, for meshing.", *ENDS, *DIVISION)
def straight(build: Builder, command: Command) -> None:
    ends = new_ends(build, command)
    define_line(build, command, ends, build.lines.curve(*ends, GLOBAL))


@PRE.command(
    "LINE CYLINDRICAL",
    "A line along which R, THETA and XL vary linearly: the shorter way round, or a full circle "
    "from a node to itself.",
    *ENDS,
    *DIVISION,
    Integer("SYSTEM", "if not the current one", None),
)
@PRE.command(
    "LINE SPHERICAL",
    "A line along which R, THETA and PHI vary linearly.",
    *ENDS,
    *DIVISION,
    Integer("SYSTEM", "if not the current one", None),
)
def curved(build: Builder, command: Command) -> None:
    system, ends = build.system(command), new_ends(build, command)
    if system.kind != command.variant:
        raise command.error(f"this line needs a {command.variant} SYSTEM", "SYSTEM")
    define_line(build, command, ends, build.lines.curve(*ends, system))


@PRE.command(
    "LINE ARC",
    "A circular arc of under 180 degrees about a node.",
    *ENDS,
    Integer("CENTRE", "the node at the centre", aliases=["NCENTER"]),
    *DIVISION,
)
def arc(build: Builder, command: Command) -> None:
    ends, centre = new_ends(build, command), build.nodes.xyz[build.node(command, "CENTRE")]
    start, end = build.nodes.xyz[list(ends)] - centre
    if are_parallel(start, end):
        raise command.error("the ends and the centre lie in a line; split the arc in two", "CENTRE")
    if not np.isclose(np.linalg.norm(start), np.linalg.norm(end), rtol=1e-3, atol=0):
        raise command.error("the ends are not equally far from the centre", "CENTRE")
    system = System("CYLINDRICAL", centre, axes_from(np.cross(start, end), start))
    define_line(build, command, ends, build.lines.curve(*ends, system))


@PRE.command(
    "LINE ELLIPSE",
    "An elliptic arc of under 180 degrees about a node, divided by its length.",
    *ENDS,
    Integer("CENTRE", "the node at the centre", aliases=["NCENTER"]),
    *DIVISION,
    Integer("AXIS", "a node on either axis of the ellipse; N1 unless given", None),
)
def ellipse(build: Builder, command: Command) -> None:
    ends, centre = new_ends(build, command), build.nodes.xyz[build.node(command, "CENTRE")]
    arms = build.nodes.xyz[list(ends)] - centre
    axis = build.nodes.xyz[build.node(command, "AXIS" if "AXIS" in command else "N1")] - centre
    if are_parallel(*arms):
        raise command.error("the ends and the centre lie in a line; split the arc in two", "CENTRE")
    normal = unit(np.cross(*arms))
    if abs(axis @ normal) >= 1e-4 * np.linalg.norm(axis):
        raise command.error("this node must lie in the arc's plane, off its centre", "AXIS")
    axes = axes_from(axis, np.cross(normal, axis))[:2]
    local = arms @ axes.T
    # Both ends satisfy (x / a)^2 + (y / b)^2 = 1.
    inverse_squares, _, rank, _ = np.linalg.lstsq(local**2, np.ones(2), rcond=1e-9)
    if rank < 2 or inverse_squares.min() <= 0:
        raise command.error("no one ellipse with this centre and axis passes through both ends")
    radii = inverse_squares**-0.5
    start, end = np.unwrap(np.arctan2(*(local / radii).T[::-1]))
    angles = np.linspace(start, end, 4001)

    def points(angle: np.ndarray) -> np.ndarray:
        return centre + (np.c_[np.cos(angle), np.sin(angle)] * radii) @ axes

    run = distances(points(angles))
    define_line(build, command, ends, lambda along: points(np.interp(along * run[-1], run, angles)))


@PRE.command(
    "LINE FORMULA",
    "A curve on which some coordinates are formulas in the others, which vary linearly.",
    *ENDS,
    *DIVISION,
    *(Text(axis, f"{axis} as a formula in the other coordinates", None) for axis in "XYZ"),
)
def by_formula(build: Builder, command: Command) -> None:
    ends, formulas = new_ends(build, command), command.given(*"XYZ")
    if len(formulas) not in (1, 2):
        raise command.error("give one or two of X=, Y= and Z= as formulas in the others")
    xyz, parameters = (
        build.nodes.xyz[list(ends)],
        type(command.parameters)(command.parameters.values),
    )

    def curve(along: np.ndarray) -> np.ndarray:
        points = xyz[0] + along[:, None] * (xyz[1] - xyz[0])
        known = {axis: points[:, i] for i, axis in enumerate("XYZ") if axis not in formulas}
        for axis, formula in formulas.items():
            try:
                points[:, "XYZ".index(axis)] = parameters.evaluate(formula, known)
            except InputError as error:
                raise command.error(error.text, axis) from None
        return points

    misses = np.linalg.norm(curve(np.array([0.0, 1.0])) - xyz, axis=1)
    if misses.max() > 1e-5 * np.linalg.norm(xyz[1] - xyz[0]):
        end = ENDS[misses.argmax()].name
        raise command.error(f"this curve misses node {command[end]} by {misses.max():.3g}", end)
    define_line(build, command, ends, curve)


@PRE.command(
    "LINE COMBINED",
    "Join lines that meet end to end into one from N1 to N2.",
    *ENDS,
    Integer("VIA1", "the node where the first two meet; up to five more may follow"),
    *(Integer(f"VIA{index}", "", None) for index in range(2, 7)),
    variant_aliases=["COMBINES"],
)
def combined(build: Builder, command: Command) -> None:
    first, last = new_ends(build, command)
    vias = command.given(*(f"VIA{index}" for index in range(1, 7)))
    stops = [first, *(build.node(command, name) for name in vias), last]
    parts = []
    for start, end in itertools.pairwise(stops):
        if (part := build.lines.get(start, end)) is None:
            numbers = build.nodes.numbers[[start, end]]
            raise command.error("there is no line from node {} to {} yet".format(*numbers))
        parts.append(part)
    midnodes = max(part.midnodes for part in parts)
    parts = [build.lines.with_midnodes(part, midnodes, command.place) for part in parts]
    nodes = np.concatenate([[first], *(part.nodes[1:] for part in parts)])
    build.lines.keep(Line(nodes, midnodes))


@PRE.command(
    "GLINE",
    "Make line elements of the current group from N1 to N2, on the nodes of the line between them "
    "if there is one. New nodes are numbered from 101 up.",
    *ENDS,
    Integer("AUX", f"for beams: {AUX_HELP}", 0, least=None),
    Integer("EL", "the number of elements; 1 unless given or set by a line", None),
    SYSTEM,
    RATIO,
    Integer("SECTION", "for beams", None),
    Integer("SECTION2", "the section at N2 of a tapered beam", None),
    Real("AREA", "for trusses", None, above=0),
    ADDZONE,
    Integer("NODES", "of each axisymmetric shell; 4 unless given or set by a line", None, least=2),
)
def line_elements(build: Builder, command: Command) -> None:
    group = build.group(command)
    ends = build.node(command, "N1"), build.node(command, "N2")
    line = build.lines.get(*ends)
    count = _node_count(command, group.kit, line)
    if line is None:
        curve = build.lines.curve(*ends, generating_system(build, command))
        division = (command["EL"] or 1, command["RATIO"], count - 2)
        line = build.lines.generate(*ends, curve, division, command.place)
    elif command["EL"] not in (None, line.elements, len(line.nodes) - 1):
        raise command.error(f"the line between these nodes has {line.elements} elements", "EL")
    if count > 2:
        line = build.lines.with_midnodes(line, count - 2, command.place)
    data = group.kit.line_data(build, command, build.lines.use(line).nodes)
    firsts = np.arange(0, len(line.nodes) - 1, count - 1)
    nodes = line.nodes[firsts[:, None] + [0, count - 1, *range(1, count - 1)]]
    keys = group.generate(f"line{count}", nodes, command.place, data=data)
    build.add_to_zone(command["ADDZONE"], line.nodes, keys)


def _node_count(command: Command, kit: Kit, line: Line | None) -> int:
    """Of each element: as given, else as the line has them, else the most that the family takes."""
    counts = [count for count in (2, 3, 4) if f"line{count}" in kit.cells] or [2]
    if command.get("NODES", counts[0]) not in counts:
        text = f"GLINE makes {kit.keyword} elements of {listing(counts, last='or')} nodes"
        raise command.error(text, "NODES")
    fits = line and line.midnodes and line.midnodes + 2 in counts
    return command.get("NODES", line.midnodes + 2 if line and fits else counts[-1])
