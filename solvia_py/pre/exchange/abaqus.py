"""The mesh of an Abaqus or CalculiX input file.

meshio's reader is not used: it keeps only the last *NODE block, can put a set on the wrong block of
elements, loses the numbers and lacks most plane and shell types.
"""

import re

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.model.cells import CELLS
from solvia_py.model.mesh import find_numbers
from solvia_py.pre.exchange.foreign import Cells, ForeignMesh

_SURFACE = r"(?:CP[SE]|CAX|M3D|S|DC2D|DS)"
_TYPES = {
    r"(?:T[23]D2|B[23][13])H?": "line2",
    rf"{_SURFACE}3[A-Z]*|STRI3": "triangle3",
    rf"{_SURFACE}6[A-Z]*|STRI65": "triangle6",
    **{rf"{_SURFACE}{n}(?:[A-Z]+5?)?": f"quad{n}" for n in (4, 8, 9)},
    **{
        rf"D?C3D{CELLS[name].node_count}[A-Z]*": name
        for name in ("tetra4", "tetra10", "wedge6", "wedge15", "brick8", "brick20")
    },
}
# Our index of the sides S1, S2 and so on: faces of solids, edges of planes.
_SIDES = {
    "brick": (4, 5, 0, 1, 2, 3),
    "wedge": (3, 4, 0, 1, 2),
    "tetra": (0, 1, 2, 3),
    "quad": (0, 1, 2, 3),
    "triangle": (0, 1, 2),
}
_MOVES_NODES = ("INCLUDE", "SYSTEM", "NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY")
_HARMLESS = ("HEADING", "PREPRINT", "PART", "ENDPART", "ASSEMBLY", "ENDASSEMBLY", "ENDINSTANCE")


def read(text: str) -> ForeignMesh:
    found = _File()
    text = re.sub(r"(?m)^[ \t]*\*\*.*\n?", "", text.upper())
    for card in re.split(r"(?m)^[ \t]*\*", text)[1:]:
        head, body = [*re.split(r"(?<![,\s])[ \t]*\n|\n(?=[ \t]*[-+.0-9])", card, maxsplit=1), ""][
            :2
        ]
        keyword, *settings = head.split(",")
        pairs = (each.partition("=") for each in settings)
        options = {key.strip(): value.strip().strip('"') for key, _, value in pairs}
        try:
            found.take(re.sub(r"\s", "", keyword), options, body)
        except (ValueError, IndexError, KeyError):
            raise InputError(f"the data of *{' '.join(head.split())} are faulty") from None
    return found.mesh()


def _words(text: str) -> list[str]:
    return [word.strip().strip('"') for word in re.split(r"[,\n]", text) if word.strip()]


class _File:
    def __init__(self) -> None:
        self.nodes = [np.zeros((0, 4))]
        self.elements: list[tuple[str, np.ndarray]] = []
        self.sets: dict[str, dict[str, np.ndarray]] = {"NSET": {}, "ELSET": {}}
        self.sides: list[tuple[str, np.ndarray, int]] = []
        self.instances = 0
        self.unread: list[str] = []

    def take(self, keyword: str, options: dict[str, str], body: str) -> None:
        lines = [line for line in body.split("\n") if line.strip()]
        self.instances += keyword == "INSTANCE"
        placed = keyword == "INSTANCE" and (bool(lines) or self.instances > 1)
        if (
            keyword in _MOVES_NODES
            or placed
            or "INPUT" in options
            or options.get("SYSTEM", "R") != "R"
        ):
            raise InputError(
                f"*{keyword} here makes, moves or fetches nodes, which is not supported; "
                "write one flat file of nodes and elements"
            )
        if keyword == "NODE":
            rows = [[*line.rstrip(", \t").split(","), "0", "0"][:4] for line in lines]
            rows = [[each.strip().replace("D", "E") or "0" for each in row] for row in rows]
            self.nodes.append(np.array(rows, float).reshape(-1, 4))
            self._extend("NSET", options.get("NSET"), self.nodes[-1][:, 0].astype(int))
        elif keyword == "ELEMENT":
            kind = options["TYPE"]
            if not (cell := next((c for p, c in _TYPES.items() if re.fullmatch(p, kind)), None)):
                raise InputError(f"elements of TYPE={kind} are not supported")
            table = np.array(_words(body), int).reshape(-1, 1 + CELLS[cell].node_count)
            self.elements.append((cell, table))
            self._extend("ELSET", options.get("ELSET"), table[:, 0])
        elif keyword in self.sets and "GENERATE" in options:
            for first, last, step in ([*map(int, _words(line)), 1][:3] for line in lines):
                known = self._numbers(keyword)
                inside = (known >= first) & (known <= last) & ((known - first) % max(step, 1) == 0)
                self._extend(keyword, options[keyword], known[inside])
        elif keyword in self.sets and not {"NSET", "ELSET"} <= options.keys():
            self._extend(keyword, options[keyword], self._members(keyword, _words(body)))
        elif keyword == "SURFACE" and options.get("TYPE", "ELEMENT") == "ELEMENT":
            for member, side in ([*_words(line), ""][:2] for line in lines):
                numbers = self._members("ELSET", [member])
                if side in ("SPOS", "SNEG"):
                    self._extend("ELSET", options["NAME"], numbers)
                else:
                    self.sides.append((options["NAME"], numbers, "123456".index(side[1])))
        elif keyword not in (*_HARMLESS, "INSTANCE"):
            self.unread.append(f"*{keyword}")

    def _numbers(self, kind: str) -> np.ndarray:
        tables = self.nodes if kind == "NSET" else [table for _, table in self.elements]
        return np.concatenate([[], *(table[:, 0] for table in tables)]).astype(int)

    def _members(self, kind: str, words: list[str]) -> np.ndarray:
        named = (self.sets[kind][word] for word in words if not word.isdigit())
        return np.concatenate([np.array([w for w in words if w.isdigit()], int), *named])

    def _extend(self, kind: str, name: str | None, numbers: np.ndarray) -> None:
        if name:
            self.sets[kind][name] = np.r_[self.sets[kind].get(name, numbers[:0]), numbers]

    def mesh(self) -> ForeignMesh:
        numbers = self._numbers("NSET")

        def indices(wanted: np.ndarray) -> np.ndarray:
            found = find_numbers(numbers, wanted)
            for number in wanted[found < 0][:1]:
                raise InputError(f"node {number} is used but not defined")
            return found

        for name, members in self.sets["ELSET"].items():
            for number in np.setdiff1d(members, self._numbers("ELSET"))[:1]:
                raise InputError(f"set {name} lists element {number}, which is not defined")
        cells = []
        for name, table in self.elements:
            sets = {
                k: np.flatnonzero(np.isin(table[:, 0], v)) for k, v in self.sets["ELSET"].items()
            }
            cells.append(Cells(name, indices(table[:, 1:]), table[:, 0], sets))
        for block in list(cells):
            cell = CELLS[block.cell]
            for name, members, side in self.sides:
                if len(nodes := block.nodes[np.isin(block.numbers, members)]):
                    sides = cell.faces if cell.dimension == 3 else cell.edges
                    shape, local = sides[_SIDES[cell.shape][side]]
                    rows = np.arange(len(nodes))
                    cells.append(Cells(shape.name, nodes[:, local], 0 * rows, {name: rows}))
        node_sets = {name: indices(members) for name, members in self.sets["NSET"].items()}
        return ForeignMesh(np.vstack(self.nodes)[:, 1:], numbers, cells, node_sets, self.unread)
