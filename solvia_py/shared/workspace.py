"""What PRE's Builder and POST's Session have in common."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.layouts import RowTable, report_each
from solvia_py.diagnostics import AlreadyReported, InputError, Report, listing
from solvia_py.model.mesh import Nodes, Zone, element_keys, find_numbers
from solvia_py.model.model import Model
from solvia_py.model.systems import GLOBAL, System
from solvia_py.plot.album import Album

T = TypeVar("T")
BUILT_IN_ZONE = re.compile(r"(N|EL|EG|E)([0-9]{1,9})(?:\+([0-9]{1,3}))?|WHOLE")


class Workspace(ABC):
    def __init__(self, report: Report, plots: Album | None) -> None:
        self.report, self.plots = report, plots
        self.heading = ""
        self.zones: dict[str, Zone] = {}
        self.systems: dict[int, System] = {0: GLOBAL}
        self.current_system = 0
        self.current_group = 0
        # What a faulty command or row would have defined: its absence is no further error.
        self.excused: set[tuple[str, Any]] = set()
        # Pictures that wait for the complete model, each with the place of its command.
        self.pending_pictures: list[tuple[int, Callable[[Model], None]]] = []
        self._topics: dict[type, Any] = {}

    @property
    @abstractmethod
    def nodes(self) -> Nodes: ...

    @abstractmethod
    def element_sets(self) -> Iterable[tuple[np.ndarray, np.ndarray]]:
        """All elements, as pairs of keys (element,) and nodes (element, node)."""

    def topic(self, kind: type[T]) -> T:
        """The one instance of a class in which a group of commands keeps its own state."""
        if kind not in self._topics:
            self._topics[kind] = kind()
        return self._topics[kind]

    def finish_pictures(self, model: Model) -> None:
        for place, draw in self.pending_pictures:
            with self.report.collecting(place):
                draw(model)
        self.report.stop_on_errors()
        if self.plots:
            self.plots.flush()

    def excuse(self, command: Command) -> None:
        """Remember what a command that failed was meant to define."""
        label = command.get("N", command.get("NAME", command.get("ADDZONE")))
        self.excused.add((command.name, label))
        if "ADDZONE" in command:
            self.excused.add(("ZONE", command["ADDZONE"]))

    def is_excused(self, defined_by: str, label: Any) -> bool:
        return bool({(defined_by, label), (defined_by, None), ("?", None)} & self.excused)

    def look_up(self, table: dict[Any, T], label: Any, defined_by: str, place: int) -> T:
        """An entry of a table of materials, systems or the like."""
        if label in table:
            return table[label]
        if self.is_excused(defined_by, label):
            raise AlreadyReported
        known = f" (there {'are' if len(table) > 1 else 'is'} {listing(table)})" if table else ""
        raise InputError(f"{defined_by} {label} is not defined{known}", place)

    def system(self, command: Command) -> System:
        """The system that SYSTEM= names, else the current one."""
        number = command.get("SYSTEM", self.current_system)
        return self.look_up(self.systems, number, "SYSTEM", command.place_of("SYSTEM"))

    def find_nodes(self, numbers: Any, places: Any) -> np.ndarray:
        """The indices of numbered nodes; each undefined one is reported."""
        numbers, places = np.broadcast_arrays(numbers, places)
        found = find_numbers(self.nodes.numbers, numbers)
        if (found < 0).any():
            excused = [n for name, n in self.excused if name == "COORDINATES" and n]
            if not self.is_excused("COORDINATES", None):
                report_each(
                    self.report,
                    (found < 0) & ~np.isin(numbers, excused),
                    places,
                    lambda index: (
                        f"node {numbers.flat[index]} is not defined; give its COORDINATES"
                    ),
                )
            raise AlreadyReported
        return found

    def nodes_in(self, table: RowTable, *columns: str) -> np.ndarray:
        """The nodes in one column of rows, or (row, column) for several."""
        numbers = np.stack([table[name] for name in columns], axis=-1)
        places = np.stack([table.places_of(name) for name in columns], axis=-1)
        found = self.find_nodes(numbers, places)
        return found[..., 0] if len(columns) == 1 else found

    def node(self, command: Command, name: str) -> int:
        return int(self.find_nodes(command[name], command.place_of(name)))

    def all_elements(self) -> np.ndarray:
        return np.concatenate([np.zeros(0, int), *(keys for keys, _ in self.element_sets())])

    def find_elements(self, numbers: Any, places: Any, group: int = 0) -> np.ndarray:
        """The keys of elements in a group: the current one, else the last that has them all."""
        numbers, places = np.broadcast_arrays(numbers, places)
        existing = self.all_elements()
        groups = [group or self.current_group]
        if not groups[0]:
            groups = np.unique(existing >> 32).tolist() or [1]
        group = max(groups, key=lambda g: (np.isin(element_keys(g, numbers), existing).sum(), g))
        keys = element_keys(group, numbers)
        missing = ~np.isin(keys, existing)
        if missing.any() and not self.is_excused("EGROUP", group):
            text = f"group {group} has no element {{}}"
            report_each(self.report, missing, places, lambda i: text.format(numbers.flat[i]))
        if missing.any():
            raise AlreadyReported
        return keys

    def zone_of_elements(self, keys: np.ndarray) -> Zone:
        nodes = [nodes[np.isin(own, keys)].ravel() for own, nodes in self.element_sets()]
        return Zone(np.unique(np.concatenate([np.zeros(0, int), *nodes])), np.unique(keys))

    def elements_on(self, nodes: np.ndarray, wholly: bool) -> np.ndarray:
        """The keys of the elements that have all, or any, of their nodes among these."""
        test = np.all if wholly else np.any
        keys = [own[test(np.isin(on, nodes), axis=1)] for own, on in self.element_sets()]
        return np.unique(np.concatenate([np.zeros(0, int), *keys]))

    def zone(self, name: str, place: int) -> Zone:
        """A named zone, or N4, EL5, E5, EG2 or WHOLE; +n adds n rings of elements."""
        if name in self.zones or not (parts := BUILT_IN_ZONE.fullmatch(name)):
            return self.look_up(self.zones, name, "ZONE", place)
        if name == "WHOLE":
            return Zone(np.arange(len(self.nodes)), np.sort(self.all_elements()))
        kind, number = parts[1], int(parts[2])
        if kind == "N":
            zone = Zone(self.find_nodes([number], place), np.zeros(0, int))
        elif kind == "EG":
            zone = self.zone_of_groups(np.array([number]), np.array([place]))
        else:
            zone = self.zone_of_elements(self.find_elements([number], place))
        for _ in range(int(parts[3] or 0)):
            zone = self.zone_of_elements(self.elements_on(zone.nodes, wholly=False))
        return zone

    def zone_of_groups(self, groups: np.ndarray, places: np.ndarray) -> Zone:
        keys = self.all_elements()
        present = dict.fromkeys(np.unique(keys >> 32).tolist())
        for group, place in zip(groups.tolist(), places, strict=True):
            self.look_up(present, group, "EGROUP", place)
        return self.zone_of_elements(keys[np.isin(keys >> 32, groups)])

    def add_to_zone(self, name: str | None, nodes: np.ndarray, elements: Any = ()) -> None:
        if name:
            old = self.zones.get(name, Zone(np.zeros(0, int), np.zeros(0, int)))
            elements = np.union1d(old.elements, np.asarray(elements, int))
            self.zones[name] = Zone(np.union1d(old.nodes, nodes), elements)
