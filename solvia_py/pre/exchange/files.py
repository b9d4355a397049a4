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
from solvia_py.pre.exchange import abaqus
from solvia_py.pre.exchange.foreign import Cells, ForeignMesh

MOST_SETS_OF_A_FIELD = 1000
_ENTITIES = ("POINT", "LINE", "SURFACE", "VOLUME")
_NASTRAN_MESH = "GRID CBEAM CBAR CROD CTRIA3 CTRIAR CTRIA6 CQUAD4 CQUADR CQUAD8 CTETRA CPENTA CHEXA"


def read_mesh(data: bytes, kind: str) -> ForeignMesh:
    try:
        if kind == "ABAQUS":
            return abaqus.read(decode(data))
        if kind == "NASTRAN":
            return _nastran(decode(data))
        mesh = _through_meshio(data, kind.lower())
        return _converted(mesh, _gmsh_sets(mesh) if kind == "GMSH" else _field_sets(mesh))
    except (Problem, MemoryError):
        raise
    except Exception as error:  # meshio lets a damaged file raise anything
        detail = f" ({error})" if str(error) else ""
        detail += "; a shell card may hold nothing after its nodes" * (kind == "NASTRAN")
        raise InputError(f"it is not a sound {kind} mesh{detail}") from None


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
        running = count + 1 + np.arange(len(block))
        numbers = mesh.cells_id[index] if hasattr(mesh, "cells_id") else running
        cells.append(Cells(name, block.data[:, order].astype(int), numbers, sets[index]))
        count += len(block)
    xyz = np.pad(mesh.points.astype(float), ((0, 0), (0, 3 - mesh.points.shape[1])))
    return ForeignMesh(xyz, getattr(mesh, "points_id", 1 + np.arange(len(xyz))), cells)


def _by_value(values: np.ndarray) -> dict[int, np.ndarray]:
    return {value: np.flatnonzero(values == value) for value in np.unique(values).tolist()}


def _gmsh_sets(mesh: Any) -> list[dict[str, np.ndarray]]:
    """Physical groups, by name or else as SURFACE7."""
    names = {(int(tag), int(dimension)): name for name, (tag, dimension) in mesh.field_data.items()}
    sets: list[dict[str, np.ndarray]] = [{} for _ in mesh.cells]
    for index, tags in enumerate(mesh.cell_data.get("gmsh:physical", [])):
        dimension = mesh.cells[index].dim
        for tag, rows in _by_value(tags).items():
            if tag:
                sets[index][names.get((tag, dimension), f"{_ENTITIES[dimension]}{tag}")] = rows
    for name in mesh.field_data.keys() & mesh.cell_sets.keys():
        for own, rows in zip(sets, mesh.cell_sets[name], strict=True):
            if rows is not None and len(rows):
                own[name] = np.asarray(rows, int)
    return sets


def _field_sets(mesh: Any) -> list[dict[str, np.ndarray]]:
    """A set for each value of each whole-number field on the cells, as MATERIAL2."""
    sets: list[dict[str, np.ndarray]] = [{} for _ in mesh.cells]
    for name, fields in mesh.cell_data.items():
        whole = np.concatenate(fields)
        if whole.dtype.kind in "iu" and whole.size == len(whole):
            if len(np.unique(whole)) > MOST_SETS_OF_A_FIELD:
                continue
            for own, values in zip(sets, fields, strict=True):
                own |= {f"{name}{value}": rows for value, rows in _by_value(values).items()}
    return sets


def _nastran(text: str) -> ForeignMesh:
    bulk = re.split(r"(?m)^\s*BEGIN +BULK.*$", text.upper())[-1].partition("ENDDATA")[0]
    cards = dict.fromkeys(re.findall(r"(?m)^[A-Z][A-Z0-9]*", bulk))
    for card in cards.keys() & {"INCLUDE", "GRDSET"}:
        raise InputError(f"{card} is not supported; write one flat file of nodes and elements")
    if "GRID" not in cards:
        raise InputError("it holds no GRID cards, and so no cells")
    # meshio would take springs and gaps for bars, so it sees only the cards that are meshes.
    unread = [card for card in cards if card not in _NASTRAN_MESH.split()]
    for card in unread:
        bulk = re.sub(rf"(?m)^{card}\b.*\n(?:[-+*, \t].*\n)*", "", bulk + "\n")
    mesh = _through_meshio(f"BEGIN BULK\n{bulk}\nENDDATA\n".encode(), "nastran")
    if np.any(mesh.point_data.get("nastran:ref", 0)):
        raise InputError("some GRID is in a coordinate system (CP); write them in the basic one")
    properties = mesh.cell_data.get("nastran:ref", [])
    if list(map(len, properties)) != list(map(len, mesh.cells)):
        properties = [np.zeros(0, int)] * len(mesh.cells)
    sets = [{f"PID{n}": rows for n, rows in _by_value(each).items()} for each in properties]
    found = _converted(mesh, sets)
    found.unread = unread
    return found
