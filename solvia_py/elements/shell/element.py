"""The matrices, loads and results that all plate and shell elements share."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from solvia_py.elements.family import Family, Result
from solvia_py.elements.materials import turned_about_third
from solvia_py.elements.rigid import rigid_arm
from solvia_py.elements.shell import curved, flat
from solvia_py.elements.shell.kinematics import BENDING, DRILLING, SHEAR, Strains
from solvia_py.elements.shell.loads import nodal_forces
from solvia_py.elements.shell.section import section_of
from solvia_py.elements.shell.shear import shear_forces
from solvia_py.elements.shell.surface import FLAT, Surface, centre, integration, plane_rotation
from solvia_py.model.loads import BodyForce, Heating, Load
from solvia_py.model.materials import Elastic
from solvia_py.model.mesh import Block
from solvia_py.model.model import Model
from solvia_py.model.shells import ShellLoad

SECTION_FORCES = ("FRR", "FSS", "FRS", "MRR", "MSS", "MRS", "FRT", "FST")
# The temperatures go with the forces, because the stress in a layer depends on both.
COLUMNS = (*SECTION_FORCES, "RISE", "GRADIENT")
DRILLING_RATIO = 10.0  # a node's drilling stiffness over the bending stiffness
_TRANSLATIONS = np.diag([1.0, 1, 1, 0, 0, 0])


def _shear_modulus(matrix: np.ndarray) -> float:
    """The mean over all directions, of a (3, 3) plane matrix."""
    return (matrix[0, 0] + matrix[1, 1] - 2 * matrix[0, 1] + 4 * matrix[2, 2]) / 8


def _integral(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """first' second, summed over points and strains; `second` carries the weights."""
    left, right = (each.reshape(len(each), -1, each.shape[-1]) for each in (first, second))
    return left.mT @ right


def _spread(scalars: np.ndarray, blocks: np.ndarray) -> np.ndarray:
    """An element matrix with one (6, 6) block, scaled for each pair of nodes."""
    size = 6 * scalars.shape[-1]
    return (scalars[:, :, None, :, None] * blocks[:, None]).reshape(-1, size, size)


class Elements(Family):
    scratch = 12

    def __init__(self, block: Block, model: Model) -> None:
        super().__init__(block, model)
        self.data = data = block.data
        self.section = section_of(block.material, data.thin, data.shear_factor)
        # Round-off must not bend a plate out of a coordinate plane, which would double the matrix.
        first = self.xyz[:, :1]
        xyz = np.where(np.abs(self.xyz - first) <= 1e-15 * np.abs(first), first, self.xyz)
        self.surface = Surface(block.cell, xyz, data, integration(block.cell)[0])

    def axes(self) -> dict[str, np.ndarray]:
        """At the centre; the material's are (element, layer, 3, 3) if there are several layers."""
        middle = self.surface.at(centre(self.block.cell))
        layers = turned_about_third(self.section.angles) @ middle.material_axes
        single = len(self.section.angles) == 1
        return {"ELEMENT": middle.axes[:, 0], "ORTHOTROPIC": layers[:, 0] if single else layers}

    @cached_property
    def weights(self) -> np.ndarray:
        return self.surface.area * integration(self.block.cell)[1]

    @cached_property
    def _scales(self) -> np.ndarray:
        """(element, point, 6) that take strains and curvatures to those of the unit section."""
        return self.surface.thickness[..., None] ** np.repeat([0, 1], 3)

    @cached_property
    def _turn(self) -> np.ndarray:
        """(..., 6, 6) that takes strains and curvatures to the material's axes."""
        if isinstance(self.block.material, Elastic):
            return np.eye(6)
        return np.kron(np.eye(2), plane_rotation(self.surface.to_material))

    @cached_property
    def rigidity(self) -> np.ndarray:
        """(element, point, 9, 9): section forces per strain, and last the drilling stiffness."""
        section, thickness, scales = self.section, self.surface.thickness, self._scales
        matrix = np.zeros((*thickness.shape, 9, 9))
        turned = self._turn.mT @ section.stiffness @ self._turn
        matrix[..., :6, :6] = turned * (scales[..., None] * scales[..., None, :])
        turn = np.eye(2) if self._turn.ndim == 2 else self.surface.to_material
        matrix[..., SHEAR, SHEAR] = turn.mT @ section.shear_stiffness @ turn
        # Tied as stiffly as the membrane is in shear, the drilling rotation would lock thin curved
        # shells; tied less stiffly than they bend, it would let them hinge at every kink.
        area = self.weights.sum(axis=1, keepdims=True) / (self.xyz.shape[1] ** 0.5 - 1) ** 2
        bending = _shear_modulus(section.stiffness[BENDING, BENDING]) * thickness**2 / area
        membrane = _shear_modulus(section.stiffness)
        matrix[..., DRILLING, DRILLING] = 1 / (1 / membrane + 1 / (DRILLING_RATIO * bending))
        return matrix * thickness[..., None, None]

    @cached_property
    def _weighted(self) -> np.ndarray:
        return self.rigidity * self.weights[..., None, None]

    @cached_property
    def _strains(self) -> Strains:
        if self.block.cell in FLAT:
            return flat.strains(self.surface, self.section)
        return curved.strains(self.surface)

    def _relaxation(self, stresses: np.ndarray) -> np.ndarray:
        """The strains with which the inner modes give way to these weighted section forces."""
        inner = self._strains.inner
        assert inner is not None
        stiffness = _integral(inner, self._weighted @ inner)
        return inner @ -np.linalg.solve(stiffness, _integral(inner, stresses))[:, None]

    def _relaxed(self, strains: np.ndarray) -> np.ndarray:
        if self._strains.inner is None:
            return strains
        return strains + self._relaxation(self._weighted @ strains)

    @cached_property
    def strain_matrix(self) -> np.ndarray:
        """(element, point, 9, unknown), with the inner modes condensed."""
        return self._relaxed(self._strains.nodal)

    def stiffness(self) -> np.ndarray:
        return _integral(self.strain_matrix, self._weighted @ self.strain_matrix)

    def deflections(self) -> np.ndarray:
        """(element, point, unknown): the displacement along t at the integration points."""
        along = np.concatenate([self.surface.normal, 0 * self.surface.normal], axis=-1)
        rows = self.surface.values[..., None] * along[:, :, None]
        return rows.reshape(*rows.shape[:2], -1)

    def ground_stiffness(self) -> np.ndarray | None:
        if not self.data.foundation.any():
            return None
        rows, springs = self.deflections(), self.data.foundation[:, None] * self.weights
        return rows.mT @ (springs[..., None] * rows)

    def _inertias(self) -> np.ndarray:
        """(element, point, 3): mass, and its first and second moments about the midsurface."""
        thickness = self.surface.thickness[..., None]
        return self.section.inertias * thickness ** [1, 2, 3] * self.weights[..., None]

    def mass(self, lumped: bool) -> np.ndarray | None:
        if not self.section.inertias[0]:
            return None
        surface, inertias = self.surface, self._inertias()
        if lumped:
            diagonal = np.repeat(self._lumps(inertias[..., ::2]), 3, axis=-1).reshape(
                len(self.xyz), -1
            )
            return diagonal[..., None] * np.eye(diagonal.shape[1])
        # A point at height z moves by (first + z * second) times the motion of the midsurface.
        first = np.eye(3, 6)
        second = rigid_arm(surface.normal)[..., :3, :] - first
        mixed = first.T @ second
        parts = (_TRANSLATIONS, mixed + mixed.mT, second.mT @ second)
        blocks = sum(inertias[..., k, None, None] * part for k, part in enumerate(parts))
        pairs = surface.values[:, :, None] * surface.values[:, None]
        size = 6 * pairs.shape[-1]
        return np.einsum("pmn,epij->eminj", pairs, blocks, optimize=True).reshape(-1, size, size)

    def _lumps(self, inertias: np.ndarray) -> np.ndarray:
        """(element, node, kind) shares of (element, point, kind) inertias."""
        values = self.surface.values
        if self.block.cell not in ("triangle6", "quad8"):
            return values.T @ inertias
        # Their corners would get none, or less: share by the diagonal of the consistent matrix.
        shares = inertias[..., 0] @ values**2
        return (shares / shares.sum(axis=1, keepdims=True))[..., None] * inertias.sum(axis=1)[
            :, None
        ]

    def geometric_stiffness(self, results: Mapping[str, np.ndarray]) -> np.ndarray:
        """From the membrane forces, acting on the gradients of all three displacements."""
        forces = results["SECTION"][..., [[0, 2], [2, 1]]] * self.weights[..., None, None]
        gradients = self.surface.gradients
        return _spread(_integral(gradients, forces @ gradients), _TRANSLATIONS)

    def load_vector(self, load: Load) -> np.ndarray:
        if isinstance(load, ShellLoad):
            return nodal_forces(self.surface, load).reshape(len(self.xyz), -1)
        if isinstance(load, Heating):
            forces = self._thermal_forces(load) * self.weights[..., None, None]
            return _integral(self.strain_matrix, forces)[..., 0]
        if isinstance(load, BodyForce) and self.model.lumped_mass:
            # The weight goes where the mass is, so that a free body falls as one.
            mass, field = self.mass(lumped=True), load.at(self.xyz)
            field = np.concatenate([field, 0 * field], axis=-1).reshape(len(field), -1)
            return 0 * field if mass is None else np.einsum("eii,ei->ei", mass, field)
        if isinstance(load, BodyForce):
            return self._body_forces(load)
        return super().load_vector(load)

    def _body_forces(self, load: BodyForce) -> np.ndarray:
        """The field is linear in the height z, so three moments of the mass integrate it."""
        values, normal = self.surface.values, self.surface.normal
        points = values @ self.xyz
        field = load.at(points)
        by_height = load.at(points + normal) - field
        mass, first, second = np.moveaxis(self._inertias()[..., None], -2, 0)
        force = mass * field + first * by_height
        moment = np.cross(normal, first * field + second * by_height)
        return (values.T @ np.concatenate([force, moment], axis=-1)).reshape(len(points), -1)

    def _temperatures(self, load: Heating) -> np.ndarray:
        """(element, point, 2): the rise, and its gradient along t."""
        rise = load.rise @ self.surface.values.T
        return np.stack(np.broadcast_arrays(rise, load.gradient[:, 1:]), axis=-1)

    def _thermal_forces(self, load: Heating) -> np.ndarray:
        """(element, point, 9, 1): the section forces that would give the thermal strain."""
        scales = self._scales[..., None]
        unit = self.section.thermal @ (self._temperatures(load)[..., None] * scales[..., ::3, :])
        forces = self._turn.mT @ unit * scales * self.surface.thickness[..., None, None]
        return np.pad(forces, [(0, 0), (0, 0), (0, 3), (0, 0)])

    def results(self, displacements: np.ndarray) -> dict[str, Result]:
        motions = np.moveaxis(displacements, 0, -1)
        forces = (self.rigidity @ self._relaxed(self._strains.nodal @ motions[:, None]))[:, :, :8]
        forces[:, :, SHEAR] = shear_forces(self.surface, self.rigidity, forces, motions)
        values = np.pad(np.moveaxis(forces, -1, 0), [(0, 0)] * 3 + [(0, 2)])
        found = {"SECTION": Result(COLUMNS, values)}
        if self.data.founded:
            pressure = self.data.foundation[:, None, None] * (self.deflections() @ motions)
            found["FOUNDATION"] = Result(("PRESSURE",), np.moveaxis(pressure, -1, 0)[..., None])
        return found

    def held_results(self, load: Load) -> dict[str, Result]:
        if not isinstance(load, Heating):
            return {}
        forces = -self._thermal_forces(load)
        if self._strains.inner is not None:
            forces += self.rigidity @ self._relaxation(forces * self.weights[..., None, None])
        forces[:, :, SHEAR] = shear_forces(self.surface, self.rigidity, forces, None)
        values = np.concatenate([forces[:, :, :8, 0], self._temperatures(load)], axis=-1)
        return {"SECTION": Result(COLUMNS, values)}
