"""What one combination asks of a steel member, whatever its shape."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np

from solvia_py.design.diagrams import BESIDE, Buckling, Diagram, Forces, Peak
from solvia_py.design.frames import Frame
from solvia_py.design.steel.axial import Connectors
from solvia_py.design.steel.flexure import gradient_factor
from solvia_py.design.steel.grade import Steel


class Criteria(NamedTuple):
    """What the designer says of a member."""

    steel: Steel
    length: float
    x: Buckling
    y: Buckling
    z: Buckling
    frame: Frame = None
    braces: tuple[float, ...] = ()  # against lateral-torsional buckling, between the ends
    Lb: float | None = None  # an unbraced length that the braces do not tell; 0 if continuous
    Cb: float | None = None
    cantilever: bool = False
    net: float | None = None  # Ae / Ag
    connectors: Connectors | None = None


class Segment(NamedTuple):
    """The peaks between two braces. Buckling joins them, though they lie at different points."""

    Lb: float
    Cb: float
    quarters: tuple[float, ...]  # the moments that gave Cb; none if the diagram did not
    tension: Peak
    compression: Peak
    sagging: Peak
    hogging: Peak
    moment_y: Peak


class Demands(NamedTuple):
    forces: Forces
    tension: Peak
    compression: Peak
    shear_x: Peak
    shear_y: Peak
    torque: Peak
    Cmx: float
    Cmy: float
    segments: list[Segment]


Peaks = TypeVar("Peaks", Demands, Segment)


def demands(forces: Forces, criteria: Criteria) -> Demands:
    limits = pairwise([0.0, *criteria.braces, criteria.length])
    return Demands(
        forces,
        forces.axial.peak(1),
        forces.axial.peak(-1),
        forces.shear_x.peak(),
        forces.shear_y.peak(),
        forces.torque.peak(),
        _uniformity(forces.moment_x, criteria.x),
        _uniformity(forces.moment_y, criteria.y),
        [_segment(forces, criteria, start, end) for start, end in limits],
    )


def either_way(upper: Forces, lower: Forces, criteria: Criteria) -> Demands:
    """Where each force may lie anywhere between two bounds, whatever the others do.

    No diagram is known then, so Cm is 1, and so is Cb unless it is given.
    """
    criteria = criteria._replace(Cb=criteria.Cb or 1.0)
    first, second = demands(upper, criteria), demands(lower, criteria)
    segments = [_greater(*pair) for pair in zip(first.segments, second.segments, strict=True)]
    return _greater(first, second)._replace(Cmx=1.0, Cmy=1.0, segments=segments)


def _greater(first: Peaks, second: Peaks) -> Peaks:
    pairs: Iterable[tuple[str, Any, Any]] = zip(first._fields, first, second, strict=True)
    greater: dict[str, Any] = {name: max(a, b) for name, a, b in pairs if isinstance(a, Peak)}
    return first._replace(**greater)


def _uniformity(moment: Diagram, held: Buckling) -> float:
    """Cm of equation A-8-4; 1 under transverse load, or if the ends are not the braces."""
    ratio = moment.end_ratio() if np.isclose(held.length, moment.length, 1e-4, 0) else None
    return 1.0 if ratio is None else 0.6 + 0.4 * ratio


def _segment(forces: Forces, criteria: Criteria, start: float, end: float) -> Segment:
    moment, quarters = forces.moment_x, tuple[float, ...]()
    peak = moment.peak(0, start, end).size
    if peak and criteria.Cb is None and criteria.Lb is None and not criteria.cantilever:
        x = np.linspace(start, end, 5)[1:4] + BESIDE * criteria.length * np.array([[-1], [1]])
        quarters = (peak, *np.abs(moment(x)).max(axis=0).tolist())
    return Segment(
        end - start if criteria.Lb is None else criteria.Lb,
        gradient_factor(*quarters) if quarters else criteria.Cb or 1.0,
        quarters,
        forces.axial.peak(1, start, end),
        forces.axial.peak(-1, start, end),
        moment.peak(-1, start, end),
        moment.peak(1, start, end),
        forces.moment_y.peak(0, start, end),
    )
