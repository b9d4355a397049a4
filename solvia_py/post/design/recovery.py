"""Whole diagrams of a member, from its stored forces and the loads on its spans.

Statics carries the forces at the end of each element along it. What a second-order solution adds
to that is smooth, and is interpolated between the stations.
"""

from collections.abc import Callable, Iterator

import numpy as np
from scipy.interpolate import CubicSpline

from solvia_py.design.diagrams import (
    FRACTIONS,
    Deflection,
    Diagram,
    Forces,
    cubic_through,
    sample_points,
)
from solvia_py.elements.beam.element import Elements
from solvia_py.elements.beam.member import along
from solvia_py.elements.beam.span_loads import SpanLoad
from solvia_py.elements.rigid import apply
from solvia_py.elements.sections.shape import FR, FS, FT, MR, MS, MT
from solvia_py.model.loads import BodyForce, ElementLoad, Load
from solvia_py.model.mesh import find_numbers
from solvia_py.model.records import take_rows
from solvia_py.post.design.cases import Case
from solvia_py.post.design.chain import Chain
from solvia_py.post.responses import Response, State

SECOND_ORDER_STATIONS = 9
ROUND_OFF = 1e-10  # of the member's largest force


class Recovery:
    def __init__(self, chain: Chain) -> None:
        self.chain, self.elements = chain, Elements(chain.block, chain.model)
        self.spans = list(self._spans())
        self.stations = stations = self.elements.stations
        every = np.arange(len(stations))[:, None]
        inner = [chain.to_member(at[:, None], span.breaks) for _, at, span in self.spans]
        breaks = np.sort(
            np.concatenate([*inner, chain.to_member(every, stations), chain.limits], None)
        )
        self.breaks = breaks[np.r_[True, np.diff(breaks) > 1e-8 * chain.length]]
        # Each sample point's element, and its distance along that.
        self.on, self.x = chain.to_elements(sample_points(self.breaks).ravel())
        self.loaded = self._by_pattern(self.on, self.x, lambda span, x: span.beyond(x))
        on = np.broadcast_to(every, stations.shape).ravel()
        self.at_stations = self._by_pattern(on, stations.ravel(), lambda span, x: span.beyond(x))

    def _spans(self) -> Iterator[tuple[Load, np.ndarray, SpanLoad]]:
        """Each load that acts between the nodes, with the element of each of its entries."""
        chain = self.chain
        for load in chain.model.loads:
            if isinstance(load, BodyForce):
                at, elements = np.arange(len(chain.rows)), self.elements
            elif isinstance(load, ElementLoad) and load.block == chain.index:
                at = find_numbers(chain.rows, load.rows)
                if not (at >= 0).any():
                    continue
                load, at = take_rows(load, at >= 0), at[at >= 0]
                elements = Elements(chain.block.take(at), chain.model)
            else:
                continue
            if span := elements.span_load(load):
                yield load, at, span

    def _by_pattern(
        self, on: np.ndarray, x: np.ndarray, effect: Callable[[SpanLoad, np.ndarray], np.ndarray]
    ) -> dict[tuple[int, int], np.ndarray]:
        """The (point, 6) effect of each pattern's loads, at distances x along the elements `on`."""
        found: dict[tuple[int, int], np.ndarray] = {}
        for load, at, span in self.spans:
            values = effect(span, np.broadcast_to(x, (len(at), len(x))))
            total = found.setdefault((load.case, load.function), np.zeros((len(x), 6)))
            total += (values * (at[:, None] == on)[..., None]).sum(axis=0)
        return found

    def _local_forces(self, case: Case) -> np.ndarray:
        """(point, 6) at the sample points, in the axes of their elements."""
        chain, stations, on = self.chain, self.stations, self.on
        path = f"elements/{chain.index}/FORCES"
        stored = case.read(path)[chain.rows]
        loaded = _summed(self.at_stations, case, stations.size).reshape(stored.shape)
        rest = stored - loaded
        forces = apply(along(stations[on, 1] - self.x).mT, rest[on, 1])
        forces += _summed(self.loaded, case, len(on))
        extra = rest - apply(along(stations[:, 1:2] - stations).mT, rest[:, 1:2])
        if not case.second_order:
            scale = np.array([chain.length] * 3 + [1] * 3)
            noise = 1e-6 * (case.largest(path) * scale).max()
            if np.abs(extra * scale).max() > noise + 1e-6 * np.abs(loaded * scale).max():
                raise chain.error("has stored forces that its loads do not balance")
            return forces
        if (count := stations.shape[1]) < SECOND_ORDER_STATIONS:
            raise chain.error(
                f"needs STATIONS={SECOND_ORDER_STATIONS} or more in its EGROUP, so that no peak "
                "of a second-order moment is missed"
            )
        spline = CubicSpline(np.linspace(0, 1, count), extra[:, np.r_[0, 2:count, 1]], axis=1)
        fraction = (self.x - stations[on, 0]) / (stations[on, 1] - stations[on, 0])
        return forces + spline(fraction)[on, np.arange(len(on))]

    def _diagram(self, values: np.ndarray) -> Diagram:
        return Diagram(cubic_through(self.breaks, values.reshape(len(self.breaks) - 1, -1)))

    def _twisting(self, values: np.ndarray) -> np.ndarray:
        """With the torque taken about the shear centre."""
        own = self.elements.member.section(self.stations)
        values[:, MR] += own.t_centre.flat[0] * values[:, FS] - own.s_centre.flat[0] * values[:, FT]
        return values

    def _member_forces(self, case: Case) -> np.ndarray:
        # An element that runs backwards shows the forces on the member's -r face.
        signs = self.chain.signs[self.on]
        return self._twisting(self._local_forces(case)) * np.tile(signs, 2) * signs[:, :1]

    def forces(self, case: Case, sustained: Case | None = None) -> Forces:
        forces = self._diagrams(self._member_forces(case), case)
        return forces._replace(sustained=self.forces(sustained)) if sustained else forces

    def shaken(self, case: Case, shaking: Response) -> tuple[Forces, Forces]:
        """The static forces plus the sizes that a spectrum gives, and minus them.

        Each mode's forces are linear along an element, so their combined size is convex, and the
        straight line between its values at two breaks lies on the safe side.
        """
        if case.second_order:
            raise self.chain.error("cannot take a spectrum together with second-order results")
        rows, pieces = self.chain.rows, len(self.breaks) - 1
        on = np.repeat(self.on.reshape(pieces, -1)[:, 0], 2)
        x = self.x.reshape(pieces, -1)
        slope = (x[:, -1:] - x[:, :1]) / np.ptp(FRACTIONS)
        ends = (x[:, :1] + slope * (np.array([0, 1]) - FRACTIONS[0])).ravel()
        first, last = self.stations[on, :2].T
        share = ((ends - first) / (last - first))[:, None]

        def at_breaks(state: State) -> np.ndarray:
            span = slice(rows.min(), rows.max() + 1)
            stored = state.read(f"elements/{self.chain.index}/FORCES", span)[rows[on] - span.start]
            return self._twisting((1 - share) * stored[:, 0] + share * stored[:, 1])

        sizes = np.c_[1 - FRACTIONS, FRACTIONS] @ shaking.evaluate(at_breaks).reshape(pieces, 2, 6)
        static, swing = self._member_forces(case), sizes.reshape(-1, 6)
        return self._diagrams(static + swing, case), self._diagrams(static - swing, case)

    def _diagrams(self, values: np.ndarray, case: Case) -> Forces:
        sizes = np.abs(values) * ([self.chain.length] * 3 + [1] * 3)
        values[:, sizes.max(axis=0) < ROUND_OFF * sizes.max()] = 0
        axial, along_s, along_t, torque, about_s, about_t = map(self._diagram, values.T)
        return Forces(
            axial, along_s, along_t, torque, about_s, about_t, case.second_order, case.number
        )

    def deflection(self, case: Case, limit: float, tip: int | None) -> Deflection:
        """Strains give the shape of each element, and the nodes' displacements its ends."""
        chain, member, on = self.chain, self.elements.member, self.on
        if chain.block.data.releases[:, [FS, FT, 6 + FS, 6 + FT]].any():
            raise chain.error("has a shear release, so its deflection cannot be checked")
        if chain.propped(chain.nodes[1:-1])[:, 1].any():
            raise chain.error("runs over a support; for deflection, make each span a member")
        free = self._by_pattern(on, self.x, lambda span, x: span.free_strain(x))
        compliance = member.compliance(self.stations)[0, 0]
        strains = self._local_forces(case) @ compliance + _summed(free, case, len(on))
        strains *= ((self.x > member.start[on, 0]) & (self.x < member.end[on, 0]))[:, None]
        moved = case.read("nodes/DISPLACEMENT")[chain.nodes, :3] @ chain.axes.T
        chord = moved[0] + np.outer(chain.limits / chain.length, moved[-1] - moved[0])
        moved -= chord if tip is None else moved[-1 - tip]
        signs, found = chain.signs[on], []
        for axis, curvature in ((FS, strains[:, MT]), (FT, -strains[:, MS])):
            shape = self._diagram(curvature * signs[:, axis]).curve.antiderivative(2)
            slip = self._diagram(strains[:, axis] * signs[:, axis] * signs[:, FR])
            shape.c[1:] += slip.curve.antiderivative().c
            line = np.interp(self.breaks, chain.limits, moved[:, axis] - shape(chain.limits))
            shape.c[-2:] += [np.diff(line) / np.diff(self.breaks), line[:-1]]
            found.append(Diagram(shape))
        return Deflection(found[0], found[1], limit, case.number)


def _summed(by_pattern: dict[tuple[int, int], np.ndarray], case: Case, count: int) -> np.ndarray:
    parts = (case.factors[pattern] * values for pattern, values in by_pattern.items())
    return sum(parts, np.zeros((count, 6)))
