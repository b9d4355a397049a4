"""The physical groups of a Gmsh file, which meshio reads only in part.

It keeps one group of each name and only the first unnamed group of an entity, and it fails where
some entities are in no group. So it is given the nodes and cells alone.
"""

import io
import re
import struct
from collections.abc import Callable
from typing import Any

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.pre.exchange.foreign import Cells, rows_by_value

_ENTITIES = ("POINT", "LINE", "SURFACE", "VOLUME")


class Groups:
    def __init__(self, data: bytes) -> None:
        self.rest = data  # the file without the sections that are read here
        header = re.search(rb"\$MeshFormat\s+(2|2\.\d|4\.1) +([01]) +([48])\s", data)
        if not header or b"$PartitionedEntities" in data:
            raise InputError("it is not a sound GMSH mesh of format 2.2 or 4.1, in one partition")
        if b"$EndElements" not in data:
            raise InputError("it is not a sound GMSH mesh: it ends before its last element")
        names = re.findall(r'(\d) +(\d+) +"(.*)"', self._take("PhysicalNames").decode())
        self._names = {(int(dimension), int(tag)): name for dimension, tag, name in names}
        self._tags: dict[tuple[int, int], list[int]] = {}
        if header[1] == b"4.1" and (section := self._take("Entities")):
            size = {b"4": "I", b"8": "Q"}[header[3]]
            self._tags = _entity_tags(_reader(section, header[2] == b"1"), size)

    def _take(self, name: str) -> bytes:
        found = re.search(rf"(?s)\${name}\r?\n(.*?)\$End{name}\r?\n".encode(), self.rest)
        if not found:
            return b""
        self.rest = self.rest[: found.start()] + self.rest[found.end() :]
        return found[1]

    def sets(self, mesh: Any) -> list[dict[str, np.ndarray]]:
        """For each block of cells, the rows in each group: by name, or else as SURFACE7."""
        sets: list[dict[str, np.ndarray]] = [{} for _ in mesh.cells]
        field = "gmsh:geometrical" if self._tags else "gmsh:physical"
        for index, values in enumerate(mesh.cell_data.get(field, [])):
            dimension, own = mesh.cells[index].dim, sets[index]
            for value, rows in rows_by_value(values).items():
                tags = self._tags[dimension, value] if self._tags else [value]
                # A minus sign only says that the group holds the entity reversed.
                for tag in filter(None, map(abs, tags)):
                    name = self._names.get((dimension, tag)) or f"{_ENTITIES[dimension]}{tag}"
                    own[name.upper()] = np.union1d(own.get(name.upper(), rows), rows)
        return sets


def _reader(section: bytes, is_binary: bool) -> Callable[[str], Any]:
    """Gives the next number, whose type is a letter of the struct module."""
    if is_binary:
        stream = io.BytesIO(section)
        return lambda kind: struct.unpack(kind, stream.read(struct.calcsize(kind)))[0]
    words = iter(section.split())
    return lambda kind: (float if kind == "d" else int)(next(words))


def _entity_tags(take: Callable[[str], Any], size: str) -> dict[tuple[int, int], list[int]]:
    """The physical tags of each entity, by its dimension and its own tag."""
    tags = {}
    for dimension, count in enumerate([take(size) for _ in _ENTITIES]):
        for _ in range(count):
            entity, *_box = map(take, "i" + "d" * (6 if dimension else 3))
            tags[dimension, entity] = [take("i") for _ in range(take(size))]
            for _boundary in range(take(size) if dimension else 0):
                take("i")
    return tags


def without_repeats(cells: Cells) -> Cells:
    """Format 2 repeats a cell for each group that holds it; here it stands once."""
    _, first, which = np.unique(cells.nodes, axis=0, return_index=True, return_inverse=True)
    kept = np.sort(first)
    row = np.searchsorted(kept, first[which.ravel()])
    sets = {name: np.unique(row[rows]) for name, rows in cells.sets.items()}
    return Cells(cells.cell, cells.nodes[kept], cells.numbers[kept], sets)
