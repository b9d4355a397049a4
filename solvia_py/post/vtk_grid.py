"""The model and its results as one VTK unstructured grid."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.model.cells import CELLS
from solvia_py.model.meshio_cells import MESHIO_CELLS, import_meshio
from solvia_py.post.averaging import NodalAverage
from solvia_py.post.responses import Quantity
from solvia_py.post.session import Session
from solvia_py.post.views.view import Chosen, choose, views_of

_STRESS = ("SXX", "SYY", "SZZ", "SXY", "SYZ", "SXZ")  # in VTK's order for a symmetric tensor
Results = list[tuple[tuple[str, ...], Quantity]]  # columns, and their (point, column) values


class _Part(NamedTuple):
    """Elements that share points. Stress jumps between parts, so each has points of its own."""

    nodes: np.ndarray  # of each point
    cells: list[tuple[Chosen, np.ndarray]]  # (element, node of the cell) points
    results: Callable[[list[Chosen]], Results]


def _averaged(choices: list[Chosen]) -> Results:
    offered = [[view for view in views_of(each) if view.at_nodes] for each in choices]
    results: Results = []
    for column in ("SXX", "SP1"):
        views = [next((view for view in each if column in view.columns), None) for each in offered]
        if all(views):
            average = NodalAverage([(c, v) for c, v in zip(choices, views, strict=True) if v])
            results.append((average.columns, average.mean))
    return results


def _end_forces(choices: list[Chosen]) -> Results:
    views, nodes = views_of(choices[0]), choices[0].block.nodes
    view = next((each for each in views if each.name == "FORCES"), views[0])
    ends = np.minimum(np.arange(nodes.shape[1]), len(view.points) - 1)
    return [(view.columns, lambda state: view.values(state)[:, ends].reshape(nodes.size, -1))]


def _parts(session: Session, command: Command, keys: np.ndarray) -> Iterator[_Part]:
    regions: dict[tuple[int, int], list[Chosen]] = {}
    for _, chosen in choose(session, command, keys):
        block = chosen.block
        if CELLS[block.cell].dimension < 2:
            # Forces jump at every joint, so each beam, bar or spring has its own points.
            points = np.arange(block.nodes.size).reshape(block.nodes.shape)
            yield _Part(block.nodes.ravel(), [(chosen, points)], _end_forces)
        else:
            material = block.material.number if block.material else 0
            regions.setdefault((block.group, material), []).append(chosen)
    for choices in regions.values():
        nodes = np.unique(np.concatenate([each.block.nodes for each in choices], axis=None))
        cells = [(each, np.searchsorted(nodes, each.block.nodes)) for each in choices]
        yield _Part(nodes, cells, _averaged)


class Grid:
    def __init__(self, session: Session, command: Command, keys: np.ndarray) -> None:
        self.session, self.parts = session, list(_parts(session, command, keys))
        self.nodes = np.concatenate([part.nodes for part in self.parts])
        self.starts = np.cumsum([0, *(len(part.nodes) for part in self.parts)])

    @cached_property
    def _results(self) -> list[Results]:
        return [part.results([chosen for chosen, _ in part.cells]) for part in self.parts]

    def element_results(self, evaluate: Callable[[Quantity], np.ndarray]) -> dict[str, np.ndarray]:
        """Point arrays by name; NaN on elements that have no such result."""
        found: dict[str, np.ndarray] = {}
        for results, start in zip(self._results, self.starts, strict=False):
            for columns, quantity in results:
                for name, values in zip(columns, evaluate(quantity).T, strict=True):
                    array = found.setdefault(name, np.full(len(self.nodes), np.nan))
                    array[start : start + len(values)] = values
        if found.keys() >= set(_STRESS):
            found["STRESS"] = np.column_stack([found.pop(name) for name in _STRESS])
        return found

    def mesh(self, point_data: dict[str, np.ndarray]) -> Any:
        cells, labels = [], {name: list[np.ndarray]() for name in ("GROUP", "ELEMENT", "MATERIAL")}
        for part, start in zip(self.parts, self.starts, strict=False):
            for chosen, points in part.cells:
                block = chosen.block
                kind, order = MESHIO_CELLS[block.cell]
                if block.cell == "wedge6":
                    order = [0, 2, 1, 3, 5, 4]  # undoes a swap that meshio makes for old VTK
                cells.append((kind, start + points[:, order]))
                material = block.material.number if block.material else 0
                for name, value in zip(labels, (block.group, block.numbers, material), strict=True):
                    labels[name].append(np.zeros(len(block), int) + value)
        nodes = self.session.nodes
        point_data = {"NODE": nodes.numbers[self.nodes], **point_data}
        return import_meshio().Mesh(nodes.xyz[self.nodes], cells, point_data, labels)
