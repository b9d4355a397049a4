"""Element groups as they are typed, and the making of their blocks."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Integer
from solvia_py.deck.layouts import Layout, RowTable, report_each
from solvia_py.diagnostics import AlreadyReported, InputError, Report, listing
from solvia_py.model.cells import CELLS
from solvia_py.model.materials import Material
from solvia_py.model.mesh import Block, element_keys, find_numbers
from solvia_py.pre.drafts.conductors import ThermalMaterials, only_conducts

if TYPE_CHECKING:
    from solvia_py.pre.builder import Builder

ELEMENT = Integer("EL", aliases=["ELEMENT"])
MATERIAL = Integer("MATERIAL", "for elements that EDATA gives no other", 1)
OWN_MATERIAL = Integer("MATERIAL", "", None)
MOST_ELEMENTS = 50_000_000


def cell_rows() -> Layout:
    """ENODES rows of an element and any number of nodes, for a Kit with several `cells`."""
    return Layout(ELEMENT, repeated=[Integer("NODE")])


@dataclass
class Piece:
    """Elements of one cell, as one command made them. `data` is per element, by EDATA name."""

    cell: str
    numbers: np.ndarray
    nodes: np.ndarray
    places: np.ndarray
    data: dict[str, Any] = field(default_factory=dict)
    # For copies: the numbers of the originals, and the rotation or reflection since then.
    originals: np.ndarray | None = None
    turn: np.ndarray | None = None

    def __len__(self) -> int:
        return len(self.numbers)

    def __getitem__(self, name: str) -> np.ndarray:
        return self.data[name]

    def take(self, rows: np.ndarray) -> "Piece":
        data = {name: values[rows] for name, values in self.data.items()}
        return Piece(self.cell, self.numbers[rows], self.nodes[rows], self.places[rows], data)

    def split(self, labels: np.ndarray) -> Iterator[tuple[Any, "Piece"]]:
        """The elements of each distinct label."""
        for label in np.unique(labels):
            yield label.item(), self.take(labels == label)

    def refuse(self, report: Report, faulty: np.ndarray, fault: str) -> None:
        """Report each flagged element as 'element 5 <fault>', and give up on the group."""
        if report_each(report, faulty, self.places, lambda i: f"element {self.numbers[i]} {fault}"):
            raise AlreadyReported


class Kit(ABC):
    """How a deck describes one element family."""

    keyword: ClassVar[str]  # as in EGROUP n BEAM
    cells: ClassVar[tuple[str, ...]] = ("line2",)  # that generators and IMPORT may give it
    enodes: ClassVar[Layout]
    edata: ClassVar[Layout]  # EL, then columns whose default is None
    defaults: ClassVar[Mapping[str, float]] = {}  # for data given nowhere; else 0
    carried: ClassVar[tuple[str, ...]] = ()  # EDATA passes these on to the elements that follow
    cancels: ClassVar[Mapping[str, str]] = {}  # a datum typed in EDATA sets another to 0
    gradients: ClassVar[str] = ""  # the axes, of S and T, along which temperature may vary

    def read_elements(self, build: "Builder", table: RowTable) -> Iterator[Piece]:
        """The elements of ENODES rows. With `cell_rows`, the number of nodes picks the cell."""
        counts = table.given("NODE").sum(axis=1)
        by_count = {CELLS[name].node_count: name for name in self.cells}
        allowed = listing(sorted(by_count), last="or")

        def describe(row: int) -> str:
            found = f"element {table['EL'][row]} has {counts[row]} nodes"
            return f"{found}; a {self.keyword} element has {allowed}"

        if report_each(build.report, ~np.isin(counts, list(by_count)), table.places, describe):
            raise AlreadyReported
        for count in np.unique(counts).tolist():
            rows = table.take(counts == count)
            nodes = build.find_nodes(rows["NODE"][:, :count], rows.places_of("NODE")[:, :count])
            yield Piece(by_count[count], rows["EL"], nodes, rows.places)

    @abstractmethod
    def blocks(self, build: "Builder", group: "Group", piece: Piece) -> Iterator[Block]:
        """Check elements of one cell and one material, whose data are complete.

        The data also hold TURN, the (element, 3, 3) rotation or reflection of a copy.
        """

    def line_data(self, build: "Builder", command: Command, nodes: np.ndarray) -> dict[str, Any]:
        """The data of the elements that GLINE makes between consecutive nodes."""
        raise command.error(f"GLINE cannot make {self.keyword} elements")

    def patch_data(self, build: "Builder", command: Command) -> dict[str, Any]:
        """The data, one value a name, of all the elements that a GSURFACE or GVOLUME makes."""
        return {}

    def mirrored(self, data: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        """The data of mirror images, whose nodes are in the order of Cell.mirrored."""
        return data

    def element_loads(self, build: "Builder", command: Command, group: "Group") -> None:
        """Carry out LOADS ELEMENT."""
        raise command.error(
            f"the {self.keyword} elements of group {group.number} take no LOADS ELEMENT; "
            "load their nodes, or name another group with GROUP="
        )


class Group:
    """`options` are the parameters of EGROUP; one named like an EDATA column is its default."""

    def __init__(self, kit: Kit, command: Command) -> None:
        self.kit, self.number, self.place = kit, command["N"], command.place
        self.options = {each.name: command[each.name] for each in command.declaration.parameters}
        self.pieces: list[Piece] = []
        self.edata: list[RowTable] = []
        self.highest, self.count = 0, 0

    def element_sets(self) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        return ((element_keys(self.number, piece.numbers), piece.nodes) for piece in self.pieces)

    def add(self, piece: Piece) -> np.ndarray:
        """Returns the keys of the new elements."""
        if len(piece):
            self.pieces.append(piece)
            self.highest = max(self.highest, int(piece.numbers.max()))
            self.count += len(piece)
        return element_keys(self.number, piece.numbers)

    def check_room(self, count: float) -> None:
        if self.count + count > MOST_ELEMENTS:
            raise InputError(f"this would make more than {MOST_ELEMENTS} elements in the group")

    def generate(self, cell: str, nodes: np.ndarray, place: int, **more: Any) -> np.ndarray:
        """Add elements, numbered on from the highest so far; `more` is as for Piece."""
        self.check_room(len(nodes))
        numbers = self.highest + 1 + np.arange(len(nodes))
        return self.add(Piece(cell, numbers, nodes, np.full(len(nodes), place), **more))

    def block(self, family: str, piece: Piece, material: Material | None, data: Any) -> Block:
        return Block(
            self.number,
            family,
            piece.cell,
            piece.numbers,
            piece.nodes,
            piece.places,
            material,
            data,
        )

    def material(self, build: "Builder", piece: Piece, *kinds: type) -> Any:
        """The material of a piece, which must be of one of these kinds."""
        number = int(piece["MATERIAL"][0])
        if only_conducts(build):
            return build.topic(ThermalMaterials).conductor(build, self, number)
        material = build.look_up(build.materials, number, "MATERIAL", self.place)
        if not isinstance(material, kinds):
            text = f"{self.kit.keyword} elements cannot be of the kind of MATERIAL {number}"
            raise InputError(text, self.place)
        return material

    def blocks(self, build: "Builder") -> Iterator[Block]:
        if not self.pieces:
            if build.is_excused("EGROUP", self.number) or build.report.status:
                raise AlreadyReported
            build.report.warn(f"group {self.number} has no elements", self.place)
            return
        numbers = np.concatenate([piece.numbers for piece in self.pieces])
        places = np.concatenate([piece.places for piece in self.pieces])
        twice = find_numbers(numbers, numbers) != np.arange(len(numbers))
        Piece("", numbers, numbers, places).refuse(build.report, twice, "is defined twice")
        data = self._data(build, numbers)
        cells = np.repeat([piece.cell for piece in self.pieces], list(map(len, self.pieces)))
        for cell in dict.fromkeys(piece.cell for piece in self.pieces):
            rows = cells == cell
            nodes = np.concatenate([piece.nodes for piece in self.pieces if piece.cell == cell])
            own = {name: values[rows] for name, values in data.items()}
            whole = Piece(cell, numbers[rows], nodes, places[rows], own)
            for _, piece in whole.split(own.get("MATERIAL", np.zeros(len(whole)))):
                yield from self.kit.blocks(build, self, piece)

    def _data(self, build: "Builder", numbers: np.ndarray) -> dict[str, np.ndarray]:
        """Each datum of each element: from EDATA, its command, its original, or the defaults."""
        names = [each.name for each in self.kit.edata.fields[1:]]
        names += sorted({name for piece in self.pieces for name in piece.data} - set(names))
        data = {
            name: np.concatenate(
                [np.broadcast_to(p.data.get(name, np.nan), len(p)) for p in self.pieces],
                dtype=float,
            )
            for name in names
        }
        is_copy = np.repeat(
            [p.originals is not None for p in self.pieces], list(map(len, self.pieces))
        )
        self._apply_edata(build, numbers, data, is_copy)
        turns = np.tile(np.eye(3), (len(numbers), 1, 1))
        end = 0
        for piece in self.pieces:
            rows, end = slice(end, end + len(piece)), end + len(piece)
            if piece.originals is None or piece.turn is None:
                defaults = {**self.kit.defaults, **self.options}
                inherited: Mapping[str, Any] = {n: defaults.get(n) or 0 for n in names}
            else:
                originals = find_numbers(numbers, piece.originals)
                turns[rows] = piece.turn @ turns[originals]
                inherited = {name: values[originals] for name, values in data.items()}
                if np.linalg.det(piece.turn) < 0:
                    inherited = self.kit.mirrored(dict(inherited))
            for name, values in data.items():
                values[rows] = np.where(np.isnan(values[rows]), inherited[name], values[rows])
        return data | {"TURN": turns}

    def _apply_edata(
        self,
        build: "Builder",
        numbers: np.ndarray,
        data: dict[str, np.ndarray],
        is_copy: np.ndarray,
    ) -> None:
        listed = {name: np.zeros(len(numbers), bool) for name in self.kit.carried}
        for table in self.edata:
            build.find_elements(table["EL"], table.places, self.number)
            rows = find_numbers(numbers, table["EL"])
            for name in (each.name for each in self.kit.edata.fields[1:]):
                given = table.given(name)
                data[name][rows[given]] = table[name][given]
                if name in listed:
                    listed[name][rows[given]] = True
            for name, other in self.kit.cancels.items():
                data[other][rows[table.given(name)]] = 0
        order = np.argsort(numbers)
        for name, mask in listed.items():
            latest = np.maximum.accumulate(np.where(mask[order], np.arange(len(order)), -1))
            takes = np.isnan(data[name][order]) & (latest >= 0) & ~is_copy[order]
            takers, givers = order[takes], order[latest[takes]]
            data[name][takers] = data[name][givers]
            for index in np.flatnonzero(data[name][takers] != data[name][order[0]])[:1]:
                build.report.warn(
                    f"EDATA leaves out element {numbers[takers[index]]}, which takes the {name} of "
                    f"element {numbers[givers[index]]}; list it to be sure",
                    self.edata[-1].places[-1],
                )
