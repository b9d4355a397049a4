"""Combinations of loads, one-way members, second-order analysis, buckling and inertia relief."""

from typing import ClassVar

import numpy as np

from solvia_py.model.analyses import Analysis, Frequencies, Statics
from solvia_py.model.loads import BodyForce
from solvia_py.model.members import SpringData
from solvia_py.model.records import record


@record
class LoadCombination:
    cases: np.ndarray
    factors: np.ndarray


@record
class GapData(SpringData):
    clearance: np.ndarray  # (element,) to be taken up before the spring acts


@record
class OneWay:
    """The trusses or springs of a block act in one sense only; or else its foundation does."""

    block: int  # an index into Model.blocks
    sense: int  # 1 for tension, -1 for compression


@record
class Conditions:
    """How loads are to be carried, in every analysis that starts from a static solution."""

    combinations: dict[int, LoadCombination]
    one_way: tuple[OneWay, ...]
    pdelta: bool
    twisting: bool  # the geometric stiffness of beams has the terms that couple with twist


@record
class CombinedStatics(Statics):
    """Linear statics whose `times` may name combinations."""

    module: ClassVar[str] = "combined_statics"
    combinations: dict[int, LoadCombination]
    inertia_relief: bool


@record
class NonlinearStatics(Statics):
    module: ClassVar[str] = "nonlinear_statics"
    conditions: Conditions


@record
class Buckling(Analysis):
    module: ClassVar[str] = "buckling"
    count: int
    scaled: float  # the TIME of the loads that the factor multiplies
    constant: float | None  # the TIME of those that it does not
    follower: bool  # pressure stays normal to its surface
    conditions: Conditions


@record
class PrestressedFrequencies(Frequencies):
    module: ClassVar[str] = "prestressed_frequencies"
    time: float  # of the loads
    spin_softening: bool
    conditions: Conditions


@record
class AcceleratingFrame(BodyForce):
    """A body force that also has a part `angular` x (position - origin)."""

    angular: np.ndarray  # (entry, 3)

    def at(self, xyz: np.ndarray) -> np.ndarray:
        turning = np.cross(self.angular, xyz[..., None, :] - self.origin)
        return super().at(xyz) + turning.sum(axis=-2)

    def moment_on(self, inertia: np.ndarray) -> np.ndarray:
        return super().moment_on(inertia) + inertia @ self.angular.sum(axis=0)
