"""The mesh of a Nastran bulk data file.

meshio's reader is not used: without a word it skips elements in large fields and cards that are
repeated with '=', and it takes springs and gaps for bars.
"""

import re
from itertools import groupby

import numpy as np

from solvia_py.deck.formulas import plain_number
from solvia_py.diagnostics import InputError
from solvia_py.model.cells import CELLS
from solvia_py.model.mesh import find_numbers
from solvia_py.pre.exchange.foreign import Cells, ForeignMesh, rows_by_value

_BARS = ("CBAR", "CBEAM")  # their nodes are followed by an orientation
_CELLS = {
    **dict.fromkeys((*_BARS, "CROD"), ("line2",)),
    **dict.fromkeys(("CTRIA3", "CTRIAR"), ("triangle3",)),
    **dict.fromkeys(("CQUAD4", "CQUADR"), ("quad4",)),
    "CTRIA6": ("triangle6",),
    "CQUAD8": ("quad8",),
    "CTETRA": ("tetra4", "tetra10"),
    "CPENTA": ("wedge6", "wedge15"),
    "CHEXA": ("brick8", "brick20"),
}
# Nastran numbers the upright edges before those of the top face.
_ORDERS = {
    "wedge15": [*range(9), 12, 13, 14, 9, 10, 11],
    "brick20": [*range(12), *range(16, 20), *range(12, 16)],
}


def read(text: str) -> ForeignMesh:
    numbers, xyz, elements, unread = [], [], [], []
    for name, *fields in _cards(text):
        try:
            if name == "GRID":
                number, system, *point, _, supports = [*fields, *[""] * 7][:7]
                if int(system or 0):
                    raise InputError(
                        f"GRID {number} is in a coordinate system (CP); write it in the basic one"
                    )
                numbers.append(int(number))
                xyz.append(list(map(_real, point)))
                unread += ["supports on GRID cards"] * bool(supports.strip("0"))
            elif name in _CELLS:
                elements.append(_element(name, fields))
            else:
                unread.append(name)
        except (ValueError, IndexError):
            raise InputError(f"the data of {' '.join([name, *fields[:1]])} are faulty") from None
    if not numbers:
        raise InputError("it holds no GRID cards, and so no cells")
    known, cells = np.array(numbers), []
    for cell, rows in groupby(sorted(elements), key=lambda each: each[0]):
        table = np.array([row for _, row in rows])
        nodes = find_numbers(known, table[:, 2:])
        for missing in table[:, 2:][nodes < 0][:1]:
            raise InputError(f"node {missing} is used but not defined")
        sets = {f"PID{n}": members for n, members in rows_by_value(table[:, 1]).items()}
        cells.append(Cells(cell, nodes[:, _ORDERS.get(cell, slice(None))], table[:, 0], sets))
    return ForeignMesh(np.array(xyz), known, cells, unread=unread)


def _cards(text: str) -> list[list[str]]:
    """Each as its name and its fields, with its continuation lines joined."""
    text = re.sub(r"(?m)\$.*|^(#|//).*", "", text.upper())
    bulk = re.split(r"(?m)^ *BEGIN +BULK.*$", text, maxsplit=1)[-1].partition("ENDDATA")[0]
    cards: list[list[str]] = []
    for line in filter(str.strip, bulk.expandtabs(8).split("\n")):
        if (word := re.split(r"[\s,'*]", line.strip())[0]) in ("INCLUDE", "GRDSET", "BEGIN"):
            raise InputError(f"{word} is not supported; write one flat file of nodes and elements")
        is_free = "," in line[:10] or re.match(r"\s*[\w*+=]+\s*,", line)
        head, *fields = line.split(",") if is_free else [line[:8]]
        count = 4 if "*" in head else 8
        if not is_free:
            fields = [line[start : start + 64 // count] for start in range(8, 72, 64 // count)]
        head, fields = head.strip(), [each.strip() for each in fields]
        if len(fields) == count + 1 and re.fullmatch(r"([+*A-Z][^.]*)?", fields[-1]):
            fields.pop()  # the mark of a continuation
        fields += [""] * (count - len(fields))
        if cards and head[:1] in "+*":
            cards[-1] += fields
        elif re.fullmatch(r"[A-Z][A-Z0-9]*\*?", head):
            cards.append([head.rstrip("*"), *fields])
        else:
            raise InputError(f"'{line.strip()[:24]}' starts no card; write each card in full")
    return cards


def _real(field: str) -> float:
    if (value := plain_number(field or "0")) is None:
        raise ValueError(field)
    return value


def _element(name: str, fields: list[str]) -> tuple[str, list[int]]:
    """Its cell; and its number, property and nodes."""
    number, after = int(fields[0]), fields[2:4] if name in _BARS else fields[2:]
    for cell in _CELLS[name]:
        count = CELLS[cell].node_count
        if len(after) >= count and all(after[:count]) and not any(map(_real, after[count:])):
            return cell, [number, int(fields[1] or number), *map(int, after[:count])]
    raise InputError(
        f"{name} {number} lacks a node, or has an angle, offset or thickness after its nodes"
    )
