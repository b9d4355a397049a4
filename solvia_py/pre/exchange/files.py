"""Reading a mesh file of any supported format."""

import contextlib
import io
import re
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from solvia_py.deck.text import decode
from solvia_py.diagnostics import InputError, Problem
from solvia_py.model.meshio_cells import GMSH_QUAD16, MESHIO_CELLS, import_meshio
from solvia_py.pre.exchange import abaqus, gmsh, nastran
from solvia_py.pre.exchange.foreign import Cells, ForeignMesh, rows_by_value

MOST_SETS_OF_A_FIELD = 1000


def read_mesh(data: bytes, kind: str) -> ForeignMesh:
    try:
        if kind == "ABAQUS":
            return abaqus.read(decode(data))
        if kind == "NASTRAN":
            return nastran.read(decode(data))
        return _gmsh(data) if kind == "GMSH" else _vtu(data)
    except (Problem, MemoryError):
        raise
    except Exception as error:  # meshio lets a damaged file raise anything
        detail = f" ({error})" if str(error) else ""
        raise InputError(f"it is not a sound {kind} mesh{detail}") from None


def _gmsh(data: bytes) -> ForeignMesh:
    groups = gmsh.Groups(data)
    mesh = _through_meshio(groups.rest, "gmsh")
    found = _converted(mesh, groups.sets(mesh))
    found.cells = list(map(gmsh.without_repeats, found.cells))
    return found


def _vtu(data: bytes) -> ForeignMesh:
    """meshio keeps only the last piece of a file, and skips the cells that it does not know."""
    counts = re.findall(rb"<Piece\s[^>]*NumberOfCells\s*=\s*['\"]\s*(\d+)", data)
    if len(counts) > 1:
        raise InputError(f"it has {len(counts)} pieces; merge them into one")
    mesh = _through_meshio(data, "vtu")
    if lost := int(counts[0]) - sum(map(len, mesh.cells)):
        raise InputError(f"{lost} of its cells are of a type, such as voxel, that is not supported")
    return _converted(mesh, _field_sets(mesh))


def _through_meshio(data: bytes, module: str) -> Any:
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stderr(io.StringIO()):
        (path := Path(folder, "mesh")).write_bytes(data)
        return getattr(import_meshio(), module).read(str(path))


def _converted(mesh: Any, sets: list[dict[str, np.ndarray]]) -> ForeignMesh:
    ours = {kind: (name, np.argsort(order)) for name, (kind, order) in MESHIO_CELLS.items()}
    ours["quad16"] = ("quad16", np.array(GMSH_QUAD16))
    cells, count = [], 0
    for index, block in enumerate(mesh.cells):
        name, order = ours.get(block.type, ("", np.zeros(0)))
        if len(order) != block.data.shape[1]:
            raise InputError(f"cells of type {block.type} are not supported")
        numbers = count + 1 + np.arange(len(block))
        cells.append(Cells(name, block.data[:, order].astype(int), numbers, sets[index]))
        count += len(block)
    xyz = np.pad(mesh.points.astype(float), ((0, 0), (0, 3 - mesh.points.shape[1])))
    return ForeignMesh(xyz, 1 + np.arange(len(xyz)), cells)


def _field_sets(mesh: Any) -> list[dict[str, np.ndarray]]:
    """A set for each value of each whole-number field on the cells, as MATERIAL2."""
    sets: list[dict[str, np.ndarray]] = [{} for _ in mesh.cells]
    for name, fields in mesh.cell_data.items():
        whole = np.concatenate(fields)
        if whole.dtype.kind in "iu" and whole.size == len(whole):
            if len(np.unique(whole)) > MOST_SETS_OF_A_FIELD:
                continue
            for own, values in zip(sets, fields, strict=True):
                own |= {f"{name}{value}": rows for value, rows in rows_by_value(values).items()}
    return sets
