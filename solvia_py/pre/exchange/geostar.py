"""COSMOS/M (GEOSTAR) command files, read into the PRE commands that say the same.

Each value keeps its place in the file, so later messages point at the GEOSTAR line.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from solvia_py.deck.command import Argument, Command, choose_form
from solvia_py.deck.fields import Integer, Item, Real
from solvia_py.deck.formulas import plain_number
from solvia_py.deck.grammar import parser
from solvia_py.deck.languages import PRE
from solvia_py.diagnostics import InputError, Report, listing

# For each element: our family, and the numbers of nodes that it may have.
_ELEMENTS = {
    "TETRA4": ("SOLID", (4,)),
    "TETRA10": ("SOLID", (10,)),
    "SHELL3": ("PLATE", (3,)),
    "SHELL4": ("PLATE", (4,)),
    "SHELL6": ("SHELL", (6,)),
    "SHELL9": ("SHELL", (8,)),
}
_PROPERTIES = "EX EY EZ NUXY NUYZ NUXZ GXY GYZ GXZ DENS ALPX KX C"
_DIRECTIONS = {"DND": "UX UY UZ RX RY RZ", "FND": "FX FY FZ MX MY MZ"}
_MOST_NODES_IN_A_RANGE = 1_000_000


class _Line(NamedTuple):
    name: str
    place: int
    fields: list[Item]  # an empty one has no text
    text: str
    report: Report

    def item(self, index: int, what: str) -> Item:
        if index >= len(self.fields) or not self.fields[index].text:
            raise InputError(f"{self.name} lacks its {what}", self.place)
        return self.fields[index]

    def has(self, index: int) -> bool:
        return index < len(self.fields) and bool(self.fields[index].text)

    def whole(self, index: int, what: str) -> int:
        return Integer(what).convert(self.item(index, what), self.report)

    def real(self, index: int, what: str) -> Item:
        Real(what).convert(item := self.item(index, what), self.report)
        return item

    def word(self, index: int, what: str, options: Sequence[str]) -> str:
        item = self.item(index, what)
        if item.text.upper() not in options:
            allowed = listing(options, 20, "or")
            raise InputError(f"the {what} {item.text} is not supported; use {allowed}", item.place)
        return item.text.upper()

    def only_zeros_from(self, index: int) -> None:
        for item in self.fields[index:]:
            if item.text and item.number != 0:
                raise InputError(f"this field of {self.name} is supported only as 0", item.place)


def _lines(text: str, start: int, report: Report) -> Iterator[_Line]:
    for line in parser("geostar").parse(text + "\n\n").children:
        fields, after_comma = [], True
        for token in line.children:  # type: ignore[union-attr]
            place = start + token.start_pos  # type: ignore[union-attr,operator]
            if token != ",":
                word = re.sub(r"&[ \t]*\n", "", str(token))
                fields.append(Item(word, place))
                with report.collecting(place):
                    fields[-1] = Item(word, place, plain_number(word))
            elif after_comma:
                fields.append(Item("", place))
            after_comma = token == ","
        first = fields[0].place - start + len(fields[0].text)
        rest = text[first : token.end_pos].strip(", \t")  # type: ignore[union-attr]
        yield _Line(fields[0].text.upper(), fields[0].place, fields[1:], rest, report)


def _number(value: float, place: int) -> Item:
    return Item(f"{value:.15g}", place, float(value))


class _Translation:
    def __init__(self, report: Report) -> None:
        self.report = report
        self.active = dict.fromkeys(("EG", "RC", "MP", "LC"), 1)
        self.title: Item | None = None
        self.nodes: list[list[Item]] = []
        self.groups: dict[int, tuple[str, int]] = {}
        self.materials: dict[int, dict[str, Item]] = {}
        self.thicknesses: dict[int, Item] = {}
        self.elements: dict[int, list[tuple[list[Item], int, int]]] = {}  # row, RC and MP
        # By node and direction.
        self.supports: dict[tuple[int, int], list[Item]] = {}
        self.forces: dict[int, dict[tuple[int, int], list[Item]]] = {}
        self.handlers: dict[str, Callable[[_Line], None]] = {
            "ACTSET": self.activate,
            "DND": self.on_nodes,
            "EGROUP": self.group,
            "EL": self.element,
            "FND": self.on_nodes,
            "MPROP": self.material,
            "ND": self.node,
            "RCONST": self.constants,
            "TITLE": self.heading,
            "R_STATIC": lambda line: line.only_zeros_from(0),
            **dict.fromkeys(("SCALE", "HIDE_OPT"), lambda _: None),  # they only set the view
        }

    def take(self, line: _Line) -> None:
        if line.name not in self.handlers:
            known = listing(sorted(self.handlers), 20)
            raise InputError(f"the GEOSTAR command '{line.name}' is not supported; {known} are")
        self.handlers[line.name](line)

    def heading(self, line: _Line) -> None:
        self.title = Item(line.text, line.place, quoted=True)

    def activate(self, line: _Line) -> None:
        self.active[line.word(0, "kind of set", list(self.active))] = line.whole(1, "number")
        line.only_zeros_from(2)

    def node(self, line: _Line) -> None:
        xyz = (line.fields[i] if line.has(i) else _number(0, line.place) for i in (1, 2, 3))
        self.nodes.append([line.item(0, "number"), *xyz])
        line.only_zeros_from(4)

    def group(self, line: _Line) -> None:
        self.active["EG"] = number = line.whole(0, "number")
        earlier, self.groups[number] = self.groups.get(number), ("", line.place)
        name = line.word(1, "element", list(_ELEMENTS))
        if earlier and earlier[0] != name:
            raise InputError(f"group {number} is already of {earlier[0]} elements")
        if name == "SHELL9" and not (line.has(2) and line.fields[2].number == 1):
            raise InputError("SHELL9 is supported only with option 1 = 1, for eight nodes")
        self.groups[number] = (name, line.place)
        for item in [each for each in line.fields[2 + (name == "SHELL9") :] if each.number][:1]:
            text = f"this option of {name} is not known here; the elements are linear and elastic"
            self.report.warn(text, item.place)

    def material(self, line: _Line) -> None:
        self.active["MP"] = number = line.whole(0, "set")
        properties = self.materials.setdefault(number, {})
        last = max((index for index in range(len(line.fields)) if line.has(index)), default=0)
        for index in range(1, max(last, 1) + 1, 2):
            name = line.word(index, "property", _PROPERTIES.split())
            properties[name] = line.real(index + 1, "value")

    def constants(self, line: _Line) -> None:
        line.whole(0, "group")
        self.active["RC"] = number = line.whole(1, "set")
        if line.whole(2, "first position") == 1:
            self.thicknesses[number] = line.real(4, "thickness")
        line.only_zeros_from(5 if line.whole(2, "first position") == 1 else 4)

    def element(self, line: _Line) -> None:
        line.word(1, "entity type", ("PT", "CR", "SF", "VL"))
        count, group = line.whole(3, "node count"), self.active["EG"]
        nodes = [line.item(4 + index, "nodes") for index in range(min(count, 30))]
        line.only_zeros_from(4 + count)
        row = [line.item(0, "number"), *nodes]
        self.elements.setdefault(group, []).append((row, self.active["RC"], self.active["MP"]))

    def on_nodes(self, line: _Line) -> None:
        directions = _DIRECTIONS[line.name].split()
        direction = 1 + directions.index(line.word(1, "direction", directions))
        first, value = line.whole(0, "node"), line.real(2, "value")
        last = line.whole(3, "last node") if line.has(3) else first
        nodes = range(first, last + 1, line.whole(4, "step") if line.has(4) else 1)
        line.only_zeros_from(5)
        if not 0 < len(nodes) <= _MOST_NODES_IN_A_RANGE:
            raise InputError(
                f"the range must run upwards, over {_MOST_NODES_IN_A_RANGE} nodes at most"
            )
        found = (
            self.supports if line.name == "DND" else self.forces.setdefault(self.active["LC"], {})
        )
        for node in nodes:
            earlier = found.get((node, direction))
            # Whether a repeat adds to the first or replaces it is not known.
            if earlier and (line.name == "FND" or earlier[2].number != value.number):
                raise InputError(f"node {node} already has a value in this direction; give it once")
            row = [_number(node, line.fields[0].place), _number(direction, line.fields[1].place)]
            found[node, direction] = [*row, value]

    def commands(self) -> list[Command]:
        made = [self._command("HEADING", self.title.place, [self.title])] if self.title else []
        if self.nodes:
            made.append(self._command("COORDINATES", self.nodes[0][0].place, rows=self.nodes))
        for number, properties in self.materials.items():
            with self.report.collecting():
                made.append(self._material(number, properties))
        for number, elements in self.elements.items():
            with self.report.collecting(elements[0][0][0].place):
                made += self._group(number, elements)
        for direction in range(1, 7):
            if rows := [row[:1] for (_, each), row in self.supports.items() if each == direction]:
                place = rows[0][0].place
                made.append(
                    self._command("FIXBOUNDARIES", place, [_number(direction, place)], rows)
                )
        moved = [row for row in self.supports.values() if row[2].number]
        for case in sorted(self.forces) or [1] * bool(moved):
            forces = list(self.forces.get(case, {}).values())
            place = (forces + moved)[0][0].place
            made.append(self._command("LCASE", place, [_number(case, place)]))
            for kind, rows in (("CONCENTRATED", forces), ("DISPLACEMENTS", moved)):
                made += [self._command("LOADS", place, [Item(kind, place)], rows)] if rows else []
        return made

    def _material(self, number: int, given: dict[str, Item]) -> Command:
        place = min(item.place for item in given.values())
        if "EX" not in given or "NUXY" not in given:
            raise InputError(f"material {number} needs both EX and NUXY", place)
        for name, main in (("EY", "EX"), ("EZ", "EX"), ("NUYZ", "NUXY"), ("NUXZ", "NUXY")):
            if given.get(name, given[main]).number != given[main].number:
                text = f"{name} differs from {main}; only isotropic materials are supported"
                raise InputError(text, given[name].place)
        modulus, ratio = given["EX"].number or 0, given["NUXY"].number or 0
        for name in ("GXY", "GYZ", "GXZ"):
            if name in given and ratio > -1:
                shear = modulus / (2 + 2 * ratio)
                if abs((given[name].number or 0) - shear) > 1e-4 * shear:
                    text = f"{name} is not used; the shear modulus is EX / 2(1 + NUXY) = {shear:g}"
                    self.report.warn(text, given[name].place)
        ours = {"EX": "E", "NUXY": "NU", "DENS": "DENSITY", "ALPX": "ALPHA"}
        named = {ours[name]: item for name, item in given.items() if name in ours}
        head = [_number(number, place), Item("ELASTIC", place)]
        return self._command("MATERIAL", place, head, named=named)

    def _group(self, number: int, elements: list[tuple[list[Item], int, int]]) -> list[Command]:
        if number not in self.groups:
            raise InputError(f"this element is in group {number}, which no EGROUP defines")
        name, place = self.groups[number]
        if not name:
            return []
        (family, counts), data = _ELEMENTS[name], []
        for row, constants, material in elements:
            if len(row) - 1 not in counts:
                raise InputError(f"a {name} element has {counts[0]} nodes", row[0].place)
            if family != "SOLID" and constants not in self.thicknesses:
                raise InputError(f"no RCONST gives set {constants} a thickness", row[0].place)
            thickness = [] if family == "SOLID" else [self.thicknesses[constants]]
            data.append([row[0], _number(material, row[0].place), *thickness])
        edata = self._command("EDATA", place, rows=data)
        columns = ("EL", "MATERIAL", "THICKNESS")[: len(data[0])]
        edata.collectors[0].entries = [Item(each, place) for each in columns]
        return [
            self._command("EGROUP", place, [_number(number, place), Item(family, place)]),
            self._command("ENODES", place, rows=[row for row, *_ in elements]),
            edata,
        ]

    def _command(
        self,
        name: str,
        place: int,
        values: Sequence[Item] = (),
        rows: Sequence[list[Item]] = (),
        named: Mapping[str, Item] | None = None,
    ) -> Command:
        arguments = [Argument(None, value) for value in values]
        arguments += [
            Argument(Item(key, value.place), value) for key, value in (named or {}).items()
        ]
        command = Command(choose_form(PRE, name, arguments, place, self.report), place, self.report)
        command.bind(arguments)
        for row in rows:
            command.collectors[0].add_row(row)
        return command


def read(name: str, text: str, report: Report) -> list[Command]:
    translation = _Translation(report)
    for line in _lines(text, report.sources.add(name, text), report):
        with report.collecting(line.place):
            translation.take(line)
    commands = translation.commands()
    # What a refused line would have defined is missing, and that is no further error.
    report.stop_on_errors()
    return commands
