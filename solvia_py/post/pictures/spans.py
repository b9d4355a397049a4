"""Beam results between the stations.

A stored result is the part that the ends' motion gives, which is linear along the beam, plus the
part that the span loads give with the ends held. The second is worked out again at many points.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from solvia_py.elements.beam import Elements
from solvia_py.elements.beam.geometry import dimensions_at
from solvia_py.model.loads import BodyForce, ElementLoad, Load, MemberLoad, MemberPointLoad
from solvia_py.model.mesh import find_numbers
from solvia_py.model.model import Model
from solvia_py.model.records import take_rows
from solvia_py.plot.loads import Acting, Schedule
from solvia_py.post.responses import Response, State
from solvia_py.post.session import Session
from solvia_py.post.views.beam import Stresses, views
from solvia_py.post.views.view import Chosen

MOST_POINTS = 12_000  # of all beams, beyond which each has only a few
MOST_STATIONS_OF_A_POLYNOMIAL = 9


class Schedules(dict[Model, Schedule]):
    pass


def acting_loads(session: Session, state: State) -> Acting | None:
    """The loads of a static state. None where inertia acts too."""
    found: list[tuple[Load, float]] = []
    schedules = session.topic(Schedules)
    for series, step, weight in state.terms:
        if series is not series.run.series.get("static") or "summary/ACCELERATION" in series:
            return None
        if (model := series.run.model) not in schedules:
            schedules[model] = Schedule(model)
        schedule = schedules[model]
        if "summary/FACTORS" in series:
            factors = series.read("summary/FACTORS", step)
        else:
            factors = schedule.factors(series.times[step])
        found += schedule.acting(weight.real * factors)
    return found


class Span:
    """Arrays are (element, point, ...), at the distances `x` along the flexible part."""

    def __init__(self, chosen: Chosen, beams: int) -> None:
        self.chosen, self.block, self.model = chosen, chosen.block, chosen.session.model
        self.elements = Elements(self.block, self.model)
        self.order = np.argsort(self.elements.stations[0])
        loads = [load for run in chosen.session.runs for load in run.model.loads]
        self.loads = [load for load in loads if len(self._part(load)[0])]
        self.cautions: set[str] = set()  # about what is unknown between the stations
        steps = np.clip(MOST_POINTS // beams // 2 * 2, 2, 100 if self.loads else 12)
        if self.loads and steps < 30:
            self.cautions.add(
                f"Each beam is sampled at {steps + 1} points, which may miss its peak"
            )
        self.steps = np.linspace(0, 1, self.block.data.stations), np.linspace(0, 1, steps + 1)

    def _part(self, load: Load) -> tuple[np.ndarray, Load]:
        """Our rows that carry a load, and their part of it."""
        if isinstance(load, BodyForce) and self.elements.material.density:
            return np.arange(len(self.block)), load
        if not isinstance(load, ElementLoad) or load.block != self.chosen.block_index:
            return np.zeros(0, int), load
        rows = find_numbers(self.chosen.rows, load.rows)
        return rows[rows >= 0], take_rows(load, rows >= 0)

    @cached_property
    def x(self) -> np.ndarray:
        """Equal steps, the stations, and both sides of each point at which a load breaks."""
        start, end = self.elements.member.start, self.elements.member.end
        owners, breaks = [np.zeros(0, int)], [np.zeros(0)]
        for rows, load in map(self._part, self.loads):
            if isinstance(load, MemberPointLoad | MemberLoad):
                at = (
                    load.extent
                    if isinstance(load, MemberLoad)
                    else load.position[:, None] + [0, 1e-6]
                )
                inside = (at > 1e-5) & (at < 1)
                owners.append(np.broadcast_to(rows[:, None], at.shape)[inside])
                breaks.append(at[inside])
        owner, fraction = np.unique([np.concatenate(owners), np.concatenate(breaks)], axis=1)
        owner = owner.astype(int)
        rank = np.arange(len(owner)) - np.searchsorted(owner, owner)
        # Beams with fewer breaks than others repeat their middle.
        extra = np.repeat((start + end) / 2, rank.max(initial=-1) + 1, axis=1)
        extra[owner, rank] = fraction * self.elements.axis.length[owner]
        even = start + (end - start) * np.unique(np.concatenate(self.steps).round(12))
        return np.sort(np.c_[even, np.clip(extra, start, end)], axis=1)

    @cached_property
    def path(self) -> np.ndarray:
        """(element, point + 2, 3) on the line between the nodes, with the nodes at its ends."""
        return self._between(self.elements.xyz)

    @cached_property
    def shares(self) -> np.ndarray:
        length = self.elements.axis.length[:, None]
        return np.c_[0 * length, self.x, length] / length

    def _between(self, ends: np.ndarray) -> np.ndarray:
        return ends[:, :1] + self.shares[..., None] * (ends[:, 1:] - ends[:, :1])

    def _held(self, state: State, name: str, width: int) -> np.ndarray:
        x = self._all_points
        total = np.zeros((*x.shape, width))
        acting = acting_loads(self.chosen.session, state) if self.loads else []
        for series, step, _ in state.terms:
            if acting is None and "nodes/LOAD" in series:
                self.cautions.add("Span loads count only at the STATIONS of beams")
            if "summary/NONLINEAR" in series and series.read("summary/NONLINEAR", step)[0]:
                self.cautions.add("P-delta counts only at the STATIONS of beams")
        # Deflections are kept only with more than two stations, and cost more than forces.
        data = replace(self.block.data, stations=3 if name == "DEFLECTIONS" else 2)
        for load, factor in acting or ():
            rows, part = self._part(load)
            if len(rows):
                elements = Elements(replace(self.block, data=data).take(rows), self.model)
                elements.stations = np.c_[elements.stations[:, :2], x[rows]]
                if name in (held := elements.held_results(part)):
                    np.add.at(total, rows, factor * held[name].values[:, 2:])
        return total

    def _completed(self, state: State, name: str, known: np.ndarray, smooth: bool) -> np.ndarray:
        """What is `known` at the stations and then at `x`, made to agree with the stored result."""
        stations = self.elements.stations[:, self.order]
        count = stations.shape[1]
        rest = self.chosen.stored(name)(state)[:, self.order] - known[:, :count]
        place = (self.x - stations[:, :1]) / (stations[:, -1:] - stations[:, :1])
        if smooth and count <= MOST_STATIONS_OF_A_POLYNOMIAL:
            powers = np.arange(count)
            weights = place[..., None] ** powers @ np.linalg.inv(self.steps[0][:, None] ** powers)
        else:
            weights = (1 - np.abs(place[..., None] - self.steps[0]) * (count - 1)).clip(min=0)
        return weights @ rest + known[:, count:]

    @cached_property
    def _all_points(self) -> np.ndarray:
        return np.c_[self.elements.stations[:, self.order], self.x]

    def forces(self, state: State) -> np.ndarray:
        """At a station this is the stored result, whatever the analysis."""
        return self._completed(state, "FORCES", self._held(state, "FORCES", 6), smooth=False)

    def stresses(self, response: Response, column: str) -> np.ndarray:
        """The largest in size at the stress points of each section, each combined by itself."""
        forces = next(view for view in views(self.chosen) if view.name == "FORCES")
        sizes = dimensions_at(self.x, self.elements.axis, self.block.data)
        stresses = Stresses(self.chosen, forces._replace(values=self.forces), self.x, sizes)
        values = response.evaluate(stresses.values)[..., stresses.columns.index(column)]
        values = values.reshape(*self.x.shape, -1)
        high, low = values.max(axis=2), values.min(axis=2)
        return np.where(high >= -low * (1 - 1e-6), high, low)

    @cached_property
    def _shapes(self) -> np.ndarray:
        shapes = self.elements.member.shapes(self._all_points)[:, :, :3]
        return shapes @ self.elements.to_local[:, None]

    def motion(self, state: State) -> np.ndarray:
        """The displacements of the points of `path`, in global axes."""
        ends = state.read("nodes/DISPLACEMENT")[self.block.nodes]
        own = np.einsum("epij,ej->epi", self._shapes, ends.reshape(-1, 12))
        own += self._held(state, "DEFLECTIONS", 3)
        path = f"elements/{self.chosen.block_index}/DEFLECTIONS"
        if all(path in term.series for term in state.terms):
            # Only the stations know how a beam bows under thrust.
            own = self._completed(state, "DEFLECTIONS", own, smooth=True)
        own = own[:, -self.x.shape[1] :] @ self.elements.axis.axes
        # An offset axis moves otherwise than the line of the nodes, which is what is drawn.
        arms = np.cross(ends[..., 3:], self.elements.axis.ends - self.elements.xyz)
        own -= self._between(arms)[:, 1:-1]
        return np.hstack([ends[:, :1, :3], own, ends[:, 1:, :3]])
