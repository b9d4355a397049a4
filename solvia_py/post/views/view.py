"""One way of listing some elements of a block."""

import importlib
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.layouts import report_each
from solvia_py.diagnostics import AlreadyReported, InputError, listing
from solvia_py.model.mesh import Block, find_numbers
from solvia_py.post.responses import Quantity, Response, State
from solvia_py.post.session import Session


class Chosen(NamedTuple):
    """Elements of one block, as a command chose them."""

    session: Session
    command: Command
    block_index: int
    rows: np.ndarray

    @property
    def block(self) -> Block:
        return self.session.model.blocks[self.block_index].take(self.rows)

    @property
    def xyz(self) -> np.ndarray:
        return self.session.nodes.xyz[self.block.nodes]

    def stored(self, name: str) -> Quantity:
        """The (element, point, column) result that the family stores under this name."""
        span = slice(self.rows.min(), self.rows.max() + 1)
        path = f"elements/{self.block_index}/{name}"
        return lambda state: state.read(path, span)[self.rows - span.start]


class View(NamedTuple):
    name: str  # as SELECT= asks for it
    columns: tuple[str, ...]
    values: Quantity  # (element, point, column)
    points: np.ndarray  # (point,) their numbers
    positions: Callable[[], np.ndarray]  # (element, point, 3)
    labels: Callable[[], Mapping[str, np.ndarray]] = dict  # more columns: (element, point)
    # (element, node of the cell, column), each element's own: what is averaged and contoured.
    at_nodes: Quantity | None = None

    def without(self, names: Collection[str]) -> "View":
        """Less the columns that these elements cannot give."""
        kept = [index for index, name in enumerate(self.columns) if name not in names]
        values, at_nodes = self.values, self.at_nodes
        return self._replace(
            columns=tuple(self.columns[index] for index in kept),
            values=lambda state: values(state)[..., kept],
            at_nodes=(lambda state: at_nodes(state)[..., kept]) if at_nodes else None,
        )

    def warn_of_inertia(
        self, chosen: Chosen, responses: Collection[Response], values: np.ndarray
    ) -> None:
        """If the (step, ..., column) `values` of a listing fall short for want of it."""
        if self.name in ("FORCES", "STRESSES") and _moves(chosen.session):
            from solvia_py.post.dynamics.member_inertia import warn_of_inertia

            command = chosen.command
            warn_of_inertia(chosen, responses, values, command.get("KIND", command.get("CONTOUR")))


def _moves(session: Session) -> bool:
    return any(map(session.series, ("history", "harmonic", "modes")))


# Views that every family has, after its own.
COMMON_VIEWS: list[Callable[[Chosen], list[View]]] = []


def views_of(chosen: Chosen) -> list[View]:
    """The first is what ELIST shows by default."""
    family = chosen.session.model.blocks[chosen.block_index].family
    own = importlib.import_module(f"solvia_py.post.views.{family}").views(chosen)
    return own + [view for make in COMMON_VIEWS for view in make(chosen)]


def choose(
    session: Session, command: Command, keys: np.ndarray
) -> Iterator[tuple[np.ndarray, Chosen]]:
    """For each block that holds some of these elements: a mask of those keys, and the choice."""
    for index, block in enumerate(session.model.blocks):
        rows = find_numbers(block.keys, keys)
        if (rows >= 0).any():
            yield rows >= 0, Chosen(session, command, index, rows[rows >= 0])


def view_with(chosen: Chosen, column: str) -> View:
    views = views_of(chosen)
    if view := next((each for each in views if column in each.columns), None):
        return view
    kinds = listing(dict.fromkeys(name for each in views for name in each.columns), 30, "or")
    raise InputError(
        f"group {chosen.block.group} has no result {column}; use {kinds}",
        chosen.command.place_of("KIND"),
    )


class PointResults:
    """The result KIND= at a list of element points, which may lie in several blocks."""

    def __init__(
        self,
        session: Session,
        command: Command,
        keys: np.ndarray,
        points: np.ndarray,
        places: np.ndarray,
    ) -> None:
        self.count, self._parts, self._choices = len(keys), [], []
        for mask, chosen in choose(session, command, keys):
            view = view_with(chosen, command["KIND"])
            found = find_numbers(view.points, points[mask])
            text = f"these elements have points 1 to {view.points.max()} for {command['KIND']}"
            if report_each(session.report, found < 0, places[mask], text):
                raise AlreadyReported
            self._choices.append((chosen, view))
            self._parts.append(
                (mask, view, (np.arange(len(found)), found), view.columns.index(command["KIND"]))
            )

    def __call__(self, state: State) -> np.ndarray:
        values = np.zeros(self.count)
        for mask, view, where, column in self._parts:
            values[mask] = view.values(state)[*where, column]
        return values

    def warn_of_inertia(self, responses: Collection[Response], values: np.ndarray) -> None:
        """`values` are ours, in each of the responses."""
        for chosen, view in self._choices:
            view.warn_of_inertia(chosen, responses, values[..., None])

    def positions(self) -> np.ndarray:
        xyz = np.zeros((self.count, 3))
        for mask, view, where, _ in self._parts:
            xyz[mask] = view.positions()[where]
        return xyz


def one_point(session: Session, command: Command) -> PointResults:
    """For commands with ELEMENT=, POINT=, KIND= and GROUP=."""
    keys = session.find_elements(
        [command["ELEMENT"]], command.place_of("ELEMENT"), command["GROUP"]
    )
    return PointResults(
        session, command, keys, np.array([command["POINT"]]), np.array([command.place_of("POINT")])
    )
