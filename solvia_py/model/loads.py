"""Loads. Each record's arrays have one row per entry, so that like loads can be joined."""

import numpy as np

from solvia_py.model.records import record


@record
class Load:
    case: int  # 0 in a deck without LCASE
    function: int  # a key of Model.time_functions; 0 is the constant 1
    places: np.ndarray


@record
class NodalForces(Load):
    nodes: np.ndarray
    values: np.ndarray  # (entry, 6) in global axes


@record
class ImposedDisplacements(Load):
    unknowns: np.ndarray  # 6 * node + direction, in the node's own axes
    values: np.ndarray


@record
class BodyForce(Load):
    """A force per unit mass on the whole model: uniform - spin x (spin x (position - origin))."""

    uniform: np.ndarray  # (entry, 3)
    spin: np.ndarray  # (entry, 3) in radians per unit time
    origin: np.ndarray  # (entry, 3)

    @property
    def off_axis(self) -> np.ndarray:
        """(entry,): whether it may differ from one meridian round the Z axis to the next."""
        return np.any([self.uniform[:, :2], self.spin[:, :2], self.origin[:, :2]], axis=(0, 2))

    def at(self, xyz: np.ndarray) -> np.ndarray:
        arm = xyz[..., None, :] - self.origin
        return (self.uniform - np.cross(self.spin, np.cross(self.spin, arm))).sum(axis=-2)

    def moment_on(self, inertia: np.ndarray) -> np.ndarray:
        """-spin x (J spin) on bodies with the (..., 3, 3) rotary inertia J."""
        return -np.cross(self.spin, np.einsum("...ij,ej->...ei", inertia, self.spin)).sum(axis=-2)


@record
class ElementLoad(Load):
    """A load on chosen elements of one block. An element may appear more than once."""

    block: int  # an index into Model.blocks
    rows: np.ndarray  # indices into that block


@record
class Straining(ElementLoad):
    """A strain that causes no stress if nothing resists it. Its forces are not listed as loads."""


@record
class Heating(Straining):
    rise: np.ndarray  # (entry, node of the element) above the reference temperature
    gradient: np.ndarray  # (entry, 2) along the element's s and t


@record
class MemberLoad(ElementLoad):
    """Forces and moments per length, varying linearly over part of a beam."""

    extent: np.ndarray  # (entry, 2) as fractions of the element's length
    values: np.ndarray  # (entry, 2, 6) at both ends of the extent, in the beam's axes


@record
class MemberPointLoad(ElementLoad):
    position: np.ndarray  # (entry,) as a fraction of the element's length
    values: np.ndarray  # (entry, 6) in the beam's axes


@record
class FieldLoad(Load):
    """It acts through a field, of temperature or potential, that has yet to be solved for.

    The analysis of that field runs first and puts Straining loads in its place; others refuse it.
    """


@record
class TimeFunction:
    times: np.ndarray
    values: np.ndarray
    place: int
