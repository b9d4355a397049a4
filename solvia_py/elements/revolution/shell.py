"""A curved shell of revolution with transverse shear, of 2, 3 or 4 nodes.

Position, displacement and the change of the normal share their shape functions, so rigid motion
strains nothing. One Gauss point fewer than there are nodes frees it of shear and membrane locking.
"""

from collections.abc import Callable, Mapping
from functools import cached_property

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.elements.family import Family, Result
from solvia_py.elements.geometric import cross_matrix
from solvia_py.elements.lumping import scaled_diagonal
from solvia_py.elements.revolution.meridian import (
    HOOP,
    GaussPoints,
    Meridian,
    extrapolation,
    following_pressure,
    integral,
    round_the_axis,
    spread,
)
from solvia_py.elements.shell.element import SECTION_FORCES
from solvia_py.elements.shell.section import section_of
from solvia_py.model.cells import CELLS
from solvia_py.model.continua import SideLoad
from solvia_py.model.loads import BodyForce, Heating, Load
from solvia_py.model.mesh import Block
from solvia_py.model.model import Model
from solvia_py.model.revolution import HarmonicModel, MeridianData, on_axis

COLUMNS = (*SECTION_FORCES, "RISE", "GRADIENT")
# Each section force is that of a section of unit thickness, times this power of the thickness.
_POWERS = np.array([1, 1, 1, 2, 2, 2, 1, 1])


def _along(vectors: np.ndarray, operator: np.ndarray) -> np.ndarray:
    return (vectors[..., None] * operator).sum(axis=-2)


class Elements(Family):
    scratch = 16
    odd_columns = ("FRS", "MRS", "FST")

    def __init__(self, block: Block, model: Model) -> None:
        super().__init__(block, model)
        self.data: MeridianData = block.data
        self.harmonic = model.harmonic if isinstance(model, HarmonicModel) else 0
        if not isinstance(model, HarmonicModel):
            self.directions, self.balanced = (1, 2, 3), (2,)
        self.section = section_of(block.material, False, self.data.shear_factor)
        count = block.nodes.shape[1]
        self.ends = Meridian(block.cell, self.xyz, CELLS[block.cell].points)
        self.at = GaussPoints(block.cell, self.xyz, count - 1)
        self.fine = GaussPoints(block.cell, self.xyz, count + 2)
        self.thickness = self.data.thickness @ self.at.values.T
        # What each node's unknowns do there: its move, its turn, and the change of its normal.
        own = np.tile(np.eye(6)[:, self.directions], (count, 1, 1))
        self._moves, self._turns = own[:, :3], own[:, 3:]
        self._tilts = -cross_matrix(self.ends.normal) @ self._turns

    def _rates(self, at_nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The derivatives of a vector field along r and along s."""
        turning = round_the_axis(self.harmonic) @ spread(self.at.values, at_nodes)
        return spread(self.at.slopes, at_nodes), turning / self.at.radius[..., None, None]

    @cached_property
    def _strains(self) -> np.ndarray:
        """In the order of SECTION_FORCES. The changes of curvature are those of Sanders."""
        at = self.at
        (u_r, u_s), (d_r, d_s) = self._rates(self._moves), self._rates(self._tilts)
        r, tilt = at.tangent, spread(at.values, self._tilts)
        t, t_r = at.values @ self.ends.normal, at.slopes @ self.ends.normal
        curve_r, curve_s = (t_r * r).sum(axis=-1)[..., None], t[..., 1:2] / at.radius[..., None]
        stretch, shear = _along(r, u_r), _along(r, u_s) + _along(HOOP, u_r)
        twist = _along(r, d_s) + _along(HOOP, d_r) + _along(t_r, u_s) + curve_s * _along(HOOP, u_r)
        rows = (
            stretch,
            _along(HOOP, u_s),
            shear,
            _along(r, d_r) + _along(t_r, u_r) - curve_r * stretch,
            _along(HOOP, d_s),
            twist - (curve_r + curve_s) / 2 * shear,
            _along(r, tilt) + _along(t, u_r) - (t * r).sum(axis=-1)[..., None] * stretch,
            _along(HOOP, tilt) + _along(t, u_s),
        )
        return np.stack(rows, axis=-2)

    @cached_property
    def _rigidity(self) -> np.ndarray:
        matrix = np.zeros((8, 8))
        matrix[:6, :6], matrix[6:, 6:] = self.section.stiffness, self.section.shear_stiffness
        return matrix * self.thickness[..., None, None] ** (_POWERS[:, None] + _POWERS - 1)

    def stiffness(self) -> np.ndarray:
        matrix = integral(self._strains, self._rigidity @ self._strains, self.at.areas)
        return matrix + self._drilling() if len(self.directions) == 6 else matrix

    def _drilling(self) -> np.ndarray:
        """At each node the turn about t follows that of the hoop fibre, which neighbours share.

        That strains nothing where the meridian is smooth. On the axis there is no hoop fibre, and
        the meridian serves in torsion.
        """
        ends, thickness, polar = self.ends, self.data.thickness, on_axis(self.xyz)
        each, radius = np.eye(polar.shape[1]), np.where(polar, thickness, ends.radius)
        turning = round_the_axis(self.harmonic) @ spread(each, self._moves)
        fibre = np.where(
            polar[..., None],
            _along(HOOP, spread(ends.slopes, self._moves)),
            -_along(ends.tangent, turning) / radius[..., None],
        )
        slip = (_along(ends.normal, spread(each, self._turns)) - fibre)[:, :, None]
        weights = self.section.stiffness[2, 2] * thickness**2 * radius
        return integral(slip, slip, weights * (~polar | (self.harmonic == 0)))

    def mass(self, lumped: bool) -> np.ndarray | None:
        inertias, values = self.section.inertias, self.fine.values
        if not inertias[0]:
            return None
        thickness = self.data.thickness @ values.T
        fields = (np.broadcast_to(self._moves, self._tilts.shape), self._tilts)
        total = np.zeros((len(self.xyz), *self.unknowns.shape[1:] * 2))
        for i, j in ((0, 0), (1, 1)) if lumped else np.ndindex(2, 2):
            weights = self.fine.areas * thickness ** (1 + i + j)
            scalar = np.einsum("ep,pm,pn->emn", weights, values, values)
            if lumped:
                scalar = scaled_diagonal(scalar, self.xyz)[..., None] * np.eye(values.shape[1])
            terms = np.einsum("emn,emki,enkj->eminj", scalar, fields[i], fields[j])
            total += inertias[i + j] * terms.reshape(total.shape)
        return total

    def geometric_stiffness(self, results: Mapping[str, np.ndarray]) -> np.ndarray:
        forces, areas = self.at.values @ results["SECTION"], self.at.areas
        u_r, u_s = self._rates(self._moves)
        return integral(u_r, u_r, forces[..., 0] * areas) + integral(
            u_s, u_s, forces[..., 1] * areas
        )

    def pressure_stiffness(self, load: SideLoad) -> tuple[np.ndarray, np.ndarray]:
        """The nodes that a following pressure acts on, and its matrix on their translations."""
        matrix = following_pressure(self.block.cell, self.xyz, load.pressure, self.harmonic)
        return self.block.nodes, matrix

    def load_vector(self, load: Load) -> np.ndarray:
        if isinstance(load, Heating):
            return -integral(self._strains, self._held(load)[0][..., None], self.at.areas)[..., 0]
        if isinstance(load, SideLoad):
            fine = self.fine
            self._refuse_unfit(load, load.force[..., 0], "a load round the hoop")
            traction = fine.values @ load.force
            traction -= fine.values @ load.pressure[..., None] * fine.normal
            moves = spread(fine.values, self._moves)
            return integral(moves, traction[..., None], fine.areas)[..., 0]
        if isinstance(load, BodyForce) and self.section.inertias[0]:
            self._refuse_unfit(load, load.off_axis, "weight across Z, or spin about another axis,")
            return super().load_vector(load) + self.forces_by_height(load.at)
        return super().load_vector(load)

    def forces_by_height(self, field: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """What a linear force per unit mass adds by differing from its value on the midsurface."""
        fine, (_, first, second) = self.fine, self.section.inertias
        by_height = field(fine.positions + fine.normal) - field(fine.positions)
        thickness = (self.data.thickness @ fine.values.T)[..., None, None]
        moves, tilts = spread(fine.values, self._moves), spread(fine.values, self._tilts)
        moments = first * thickness**2 * moves + second * thickness**3 * tilts
        return integral(moments, by_height[..., None], fine.areas)[..., 0]

    def _refuse_unfit(self, load: Load, values: np.ndarray, what: str) -> None:
        if not isinstance(self.model, HarmonicModel):
            for row in np.nonzero(values)[0][:1]:
                text = f"group {self.block.group} is axisymmetric; {what} needs FOURIER UNIFORM"
                raise InputError(text, load.places[row])

    def _at_nodes(self, forces: np.ndarray) -> np.ndarray:
        """(..., element, node, 8) section forces, from those at the Gauss points.

        Extrapolation would miss much of the peak of MRR at an edge, so that is taken from the
        element's balance of moments, and MSS follows it as the curvature along r changes.
        """
        found, count = extrapolation(self.block.cell) @ forces, len(self.directions)
        turns = self._strains[..., self.directions.index(3) :: count][..., :2]
        moments = np.einsum("epin,ep,...epi->...en", turns, self.at.areas, forces) * [-1, 1]
        polar = on_axis(self.xyz)[:, :2]
        change = moments / np.where(polar, 1, self.ends.radius[:, :2]) - found[..., :2, 3]
        compliance = self.section.compliance
        shares = np.array([1, -compliance[4, 3] / compliance[4, 4]])
        found[..., :2, 3:5] += (change * ~polar)[..., None] * shares
        return found

    def results(self, displacements: np.ndarray) -> dict[str, Result]:
        forces = np.einsum("epij,sej->sepi", self._rigidity @ self._strains, displacements)
        return {"SECTION": Result(COLUMNS, np.pad(self._at_nodes(forces), [(0, 0)] * 3 + [(0, 2)]))}

    def _held(self, load: Heating) -> tuple[np.ndarray, np.ndarray]:
        """At the Gauss points: the section forces, and the rise and its gradient."""
        thickness = self.thickness[..., None]
        heating = np.dstack(np.broadcast_arrays(load.rise @ self.at.values.T, load.gradient[:, 1:]))
        forces = -(heating * thickness ** [0, 1]) @ np.pad(self.section.thermal, [(0, 2), (0, 0)]).T
        return forces * thickness**_POWERS, heating

    def held_results(self, load: Load) -> dict[str, Result]:
        if not isinstance(load, Heating):
            return {}
        forces, heating = self._held(load)
        values = np.dstack([self._at_nodes(forces), extrapolation(self.block.cell) @ heating])
        return {"SECTION": Result(COLUMNS, values)}
