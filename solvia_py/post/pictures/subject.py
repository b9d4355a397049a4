"""What one MESH command draws: some elements, in one response."""

from collections.abc import Iterable, Mapping
from functools import cached_property

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.words import Words
from solvia_py.diagnostics import listing
from solvia_py.plot.sketch import Sketch
from solvia_py.post.pictures.spans import Span
from solvia_py.post.responses import Response, State
from solvia_py.post.session import Session
from solvia_py.post.views.view import Chosen, View, views_of
from solvia_py.shared.plots import shell_surface


class Subject:
    def __init__(self, session: Session, command: Command, sketch: Sketch, response: Response):
        self.session, self.command, self.sketch, self.response = session, command, sketch, response
        self.chosen = {i: Chosen(session, command, i, rows) for i, rows in sketch.rows.items()}

    @cached_property
    def views(self) -> dict[int, list[View]]:
        return {index: views_of(chosen) for index, chosen in self.chosen.items()}

    @property
    def columns(self) -> list[str]:
        views = (view for own in self.views.values() for view in own)
        return list(dict.fromkeys(name for view in views for name in view.columns))

    def views_with(self, column: str) -> dict[int, View]:
        found = {index: best_view(views, column) for index, views in self.views.items()}
        return {index: view for index, view in found.items() if view}

    def comparable(self, column: str) -> dict[int, View]:
        """A member's SRR or power is not a shell's, so members give way, except in MISES."""
        views = self.views_with(column)
        areas = {index: view for index, view in views.items() if not self.sketch.is_line(index)}
        return areas if areas and column != "MISES" else views

    def shell_surface(self, views: Mapping[int, View]) -> str:
        """Words to follow the name of a stress."""
        return shell_surface(self.session, [self.sketch.blocks[index] for index in views])

    @cached_property
    def spans(self) -> dict[int, Span]:
        """Of the beams. From here on the sketch draws them through the points of these."""
        beams = [i for i, block in self.sketch.blocks.items() if block.family == "beam"]
        count = sum(len(self.sketch.rows[index]) for index in beams)
        spans = {index: Span(self.chosen[index], count) for index in beams}
        self.sketch.paths |= {index: span.path for index, span in spans.items()}
        self.sketch.shares |= {index: span.shares for index, span in spans.items()}
        return spans

    def state(self, what: str, parameter: str) -> State:
        """The response, where it is one state of the structure and so has directions."""
        if not isinstance(self.response, State):
            raise self.command.error(
                f"this result combines sizes, as an envelope does, and has no {what}; "
                "draw a CONTOUR of it, or choose one of its cases",
                parameter,
            )
        return self.response

    def resolve(self, parameter: str, names: Iterable[str], aliases: Mapping[str, str]) -> str:
        """No near misses here: SRR is not a misspelt MRR."""
        words, typed = Words(names, aliases), self.sketch.options[parameter]
        if len(found := words.candidates(typed)) == 1:
            return found[0]
        choices = listing(found or words.names, 60, "or")
        problem = "could mean" if found else "is not a result of these elements; use"
        raise self.command.error(f"{parameter}={typed} {problem} {choices}", parameter)


def best_view(views: Iterable[View], column: str) -> View | None:
    """One with values at nodes, if there is one."""
    fitting = [view for view in views if column in view.columns]
    return max(fitting, key=lambda view: view.at_nodes is not None, default=None)


def without_round_off(values: np.ndarray, scale: float) -> np.ndarray:
    return np.where(np.abs(values) > 1e-10 * scale, values, 0.0)
