"""Named sets of nodes and elements."""

from functools import reduce

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Integer, Name, Real
from solvia_py.deck.languages import in_both
from solvia_py.deck.layouts import Layout
from solvia_py.model.mesh import Zone
from solvia_py.model.systems import GLOBAL
from solvia_py.shared.workspace import Workspace

ZONES = (
    Name(
        "ZONE1",
        "a zone, which implies INPUT=ZONE; up to four more may follow",
        None,
        implies=("INPUT", "ZONE"),
    ),
    *(Name(f"ZONE{index}", "", None) for index in range(2, 6)),
)
NUMBERS = Layout(Integer("NUMBER", "of nodes, elements or groups"), flat=True)
GROUP = Integer("GROUP", "the element group, if not the current one", None)


def listed_zones(space: Workspace, command: Command) -> Zone:
    """The union of ZONE1, ZONE2 and so on."""
    names = command.given(*(field.name for field in ZONES))
    if not names:
        raise command.error("INPUT=ZONE needs ZONE1=", "INPUT")
    return reduce(_union, (space.zone(zone, command.place_of(key)) for key, zone in names.items()))


def _union(first: Zone, second: Zone) -> Zone:
    return Zone(np.union1d(first.nodes, second.nodes), np.union1d(first.elements, second.elements))


@in_both(
    "ZONE",
    "Name a set of nodes and elements, as the mesh stands now. N4, EL5, EG2 (a node, an element, "
    "a group) and WHOLE are built in, and N4+1 adds a ring of elements. PRE's zones reach POST.",
    Name("NAME"),
    Choice(
        "INPUT",
        "ELEMENTS NODES EGROUP ZONE GLOBAL-LIMITS LOCAL-LIMITS",
        "limits take the nodes within them, and the elements whose nodes all are; a limit alone "
        "implies GLOBAL-LIMITS",
        "ELEMENTS",
    ),
    Choice("OPERATION", "REPLACE ADD INTERSECT SUBTRACT", "on the zone of this name", "REPLACE"),
    *ZONES,
    *(
        Real(
            f"{axis}{end}",
            f"{meaning} limit of the {order} coordinate",
            None,
            implies=("INPUT", "GLOBAL-LIMITS"),
        )
        for axis, order in zip("XYZ", ("first", "second", "third"), strict=True)
        for end, meaning in (("MIN", "lower"), ("MAX", "upper"))
    ),
    Integer("SYSTEM", "for LOCAL-LIMITS, if not the current one", None, least=0),
    GROUP,
    rows=NUMBERS,
)
def zone(space: Workspace, command: Command) -> None:
    name, operation = command["NAME"], command["OPERATION"]
    chosen = _selection(space, command)
    if operation == "ADD" and name in space.zones:
        chosen = _union(space.zones[name], chosen)
    elif operation == "INTERSECT":
        old = space.zone(name, command.place_of("NAME"))
        elements = np.intersect1d(old.elements, chosen.elements)
        chosen = Zone(np.intersect1d(old.nodes, chosen.nodes), elements)
    elif operation == "SUBTRACT":
        old = space.zone(name, command.place_of("NAME"))
        rest = space.zone_of_elements(np.setdiff1d(old.elements, chosen.elements))
        shared = rest.nodes if len(chosen.elements) else rest.nodes[:0]
        chosen = Zone(np.union1d(np.setdiff1d(old.nodes, chosen.nodes), shared), rest.elements)
    if not len(chosen.nodes):
        raise command.error(f"zone {name} would be empty; a zone takes the mesh made before it")
    space.zones[name] = chosen


@in_both("EZONE", "Name a list of elements.", Name("NAME"), GROUP, rows=NUMBERS)
def element_zone(space: Workspace, command: Command) -> None:
    space.zones[command["NAME"]] = _listed_elements(space, command)


def _listed_elements(space: Workspace, command: Command) -> Zone:
    table = command.table()
    return space.zone_of_elements(
        space.find_elements(table["NUMBER"], table.places, command["GROUP"])
    )


def _selection(space: Workspace, command: Command) -> Zone:
    match command["INPUT"]:
        case "ELEMENTS":
            return _listed_elements(space, command)
        case "NODES":
            return Zone(np.unique(space.nodes_in(command.table(), "NUMBER")), np.zeros(0, int))
        case "EGROUP":
            table = command.table()
            return space.zone_of_groups(table["NUMBER"], table.places)
        case "ZONE":
            return listed_zones(space, command)
    system = space.system(command) if command["INPUT"] == "LOCAL-LIMITS" else GLOBAL
    coordinates = system.to_local(space.nodes.xyz)
    slack = 1e-8 * np.ptp(coordinates, axis=0).max() if len(coordinates) else 0
    low = np.array([command.get(f"{axis}MIN", -np.inf) for axis in "XYZ"]) - slack
    high = np.array([command.get(f"{axis}MAX", np.inf) for axis in "XYZ"]) + slack
    if system.kind != "CARTESIAN" and np.isfinite(low[1]):
        coordinates[:, 1] = low[1] + (coordinates[:, 1] - low[1]) % 360
    nodes = np.flatnonzero(((coordinates >= low) & (coordinates <= high)).all(axis=1))
    return Zone(nodes, space.elements_on(nodes, wholly=True))
