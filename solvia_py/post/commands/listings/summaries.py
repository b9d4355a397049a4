"""Listings about the whole model: its modes, its mass, its balance and its data."""

from typing import Any

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.languages import POST
from solvia_py.model.mesh import DIRECTIONS
from solvia_py.output.table import Table
from solvia_py.post.session import Session
from solvia_py.shared.listings import node_table, section_table


def summary(session: Session, command: Command, series: str, name: str, remedy: str) -> np.ndarray:
    """The rows of one summary array, over all runs in use."""
    if not (found := session.series(series)):
        raise command.error(f"the database holds no such results; {remedy}")
    return np.concatenate([each.read(f"summary/{name}") for each in found])


def mode_labels(session: Session, command: Command, series: str, count: int) -> dict[str, Any]:
    """The numbers of the modes; in a body of revolution, also their harmonic and order in it."""
    labels = {"MODE": np.arange(1, count + 1)}
    if all("summary/HARMONIC" in each for each in session.series(series)):
        found = summary(session, command, series, "HARMONIC", "").astype(int)
        labels |= {"HARMONIC": found[:, 0], "ORDER": found[:, 1]}
    return labels


@POST.command(
    "FREQUENCIES",
    "List the natural modes: Hz, radians per unit time and period; then participation factors "
    "(GAMMA), effective masses (MASS), and their running share of the mass that can move (SUM).",
    aliases=["FREQUENCY"],
)
def frequencies(session: Session, command: Command) -> Table:
    omega, gamma, movable = (
        summary(session, command, "modes", name, "the deck needs FREQUENCIES")
        for name in ("OMEGA", "PARTICIPATION", "MOVABLE-MASS")
    )
    omega = omega[:, 0]
    columns = {
        "FREQUENCY": omega / (2 * np.pi),
        "OMEGA": omega,
        "PERIOD": 2 * np.pi / np.where(omega > 0, omega, np.nan),
    }
    scales = dict.fromkeys(columns, 0.0)
    shares = np.cumsum(gamma**2 / np.where(movable > 0, movable, np.inf), axis=0)
    mass = float(movable[:, :3].max())
    for name, values, scale in (
        ("GAMMA", gamma, 1e3 * mass**0.5),
        ("MASS", gamma**2, mass),
        ("SUM", shares, 1.0),
    ):
        part = {f"{name}-{DIRECTIONS[axis]}": values[:, axis] for axis in range(3)}
        columns, scales = columns | part, scales | dict.fromkeys(part, scale)
    labels = mode_labels(session, command, "modes", len(omega))
    # The harmonic follows the columns that scripts count on.
    first = {"MODE": labels["MODE"], **{n: columns[n] for n in ("FREQUENCY", "OMEGA", "PERIOD")}}
    return Table("Natural frequencies", first | labels | columns, scales)


@POST.command(
    "MASS-PROPERTIES",
    "List the mass, its centre, and the inertia tensor about that centre, from the mass matrix in "
    "use. MASS is the largest of the masses in X, Y and Z, which point masses can make differ.",
)
def mass_properties(session: Session, command: Command) -> Table:
    from solvia_py.solve.structure import Structure

    structure = Structure(session.model, session.report)

    def rigid_mass(about: np.ndarray) -> np.ndarray:
        motions = structure.rigid_motions(about)
        return motions.T @ (structure.mass @ motions)

    middle = session.nodes.xyz.mean(axis=0)
    matrix = rigid_mass(middle)
    masses, centre = matrix.diagonal()[:3], middle.copy()
    for axis in range(3):
        second, third = (axis + 1) % 3, (axis + 2) % 3
        if weight := masses[second] + masses[third]:
            centre[axis] += (matrix[second, 3 + third] - matrix[third, 3 + second]) / weight
    inertia = rigid_mass(centre)[3:, 3:]
    pairs = ("XX", "YY", "ZZ", "XY", "XZ", "YZ")
    parts = (
        ({"MASS": masses.max()}, 0.0),
        (
            {f"{name}C": value for name, value in zip("XYZ", centre, strict=True)},
            session.nodes.size,
        ),
        ({f"I{p}": inertia["XYZ".index(p[0]), "XYZ".index(p[1])] for p in pairs}, inertia.max()),
        ({f"MASS-{name}": value for name, value in zip("XYZ", masses, strict=True)}, 0.0),
    )
    columns = {name: value for part, _ in parts for name, value in part.items()}
    return Table("Mass properties", columns, {name: s for part, s in parts for name in part})


@POST.command(
    "LIST EQUILIBRIUM",
    "List the checks of each static step, as fractions of all forces acting: the resultant of "
    "loads and reactions (BALANCE), and the largest force left over at an unknown (RESIDUAL).",
)
def list_equilibrium(session: Session, command: Command) -> Table:
    remedy = "balance is checked in statics only, and the deck has no static loads"
    if session.series("history"):
        remedy = "balance is checked in statics only, and this is a time history"
    values = summary(session, command, "static", "EQUILIBRIUM", remedy)
    times = np.concatenate([each.times for each in session.series("static")])
    columns = {"BALANCE": values[:, -2], "RESIDUAL": values[:, -1]}
    return Table("Equilibrium", {"TIME": times, **columns}, dict.fromkeys(columns, 1.0))


@POST.command("LIST SECTION", "List the properties of the beam sections in use.")
def list_sections(session: Session, command: Command) -> list[Table]:
    beams = [block for block in session.model.blocks if block.family == "beam"]
    if not beams:
        raise command.error("the model has no beams")
    return section_table({(b.group, n): each for b in beams for n, each in b.data.sections.items()})


@POST.command("LIST ZONES", "List the named zones, such as those of an imported mesh.")
def list_zones(session: Session, command: Command) -> Table:
    if not (zones := dict(sorted(session.zones.items()))):
        raise command.error("no zone has been named; see 'fea help ZONE'")
    sizes = np.array([(len(each.nodes), len(each.elements)) for each in zones.values()])
    return Table("Zones", {"ZONE": list(zones), "NODES": sizes[:, 0], "ELEMENTS": sizes[:, 1]})


@POST.command("LIST COORDINATES", "List all nodes, generated ones too.")
def list_nodes(session: Session, command: Command) -> Table:
    return node_table(session.nodes)
