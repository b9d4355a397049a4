"""A contained liquid, whose displacement is the gradient of a potential.

Such a motion cannot circulate, so there are no spurious modes. The matrices are those of

    kinetic energy    density |grad potential'|^2 / 2       over the volume
    potential energy  bulk modulus * compression^2 / 2      over the volume, lumped at the nodes
                      density g (height - level)^2 / 2      over the free surface

in three inner unknowns a node. `pre/fluids` adds the equations that give the compression from the
potential and the motion of the walls, and those that give the displacements, which are only shown.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.elements.continuum.geometry import RADIAL, Mapped
from solvia_py.elements.family import Family, Result
from solvia_py.elements.lumping import scaled_diagonal
from solvia_py.elements.quadrature import cell_rule
from solvia_py.model.cells import CELLS, Cell
from solvia_py.model.fluids import FluidData, Liquid
from solvia_py.model.loads import BodyForce, Heating, Load
from solvia_py.model.mesh import Block
from solvia_py.model.model import Model

# The directions whose places the inner unknowns take. They are the potential / length^2; the loss
# of volume per volume; and, over length, the height of a node of the surface or else its mean.
POTENTIAL, COMPRESSION, HEIGHT = INNER = (3, 4, 5)


class Cells:
    """The integrals over fluid elements, which know nothing of unknowns."""

    def __init__(self, block: Block, xyz: np.ndarray) -> None:
        self.data: FluidData = block.data
        self.cell, self.xyz = CELLS[block.cell], xyz[block.nodes]
        self.axes = [axis for axis in range(3) if axis != self.data.normal]
        is_linear = self.cell.node_count == len(self.cell.corners)
        self._order = 2 if is_linear and self.data.kind != "AXISYMMETRIC" else 3

    def _mapped(self, points: np.ndarray) -> Mapped:
        return Mapped(self.cell.name, self.xyz, points, self.data.normal)

    def _width(self, at: Mapped) -> np.ndarray:
        is_ring = self.data.kind == "AXISYMMETRIC"
        return at.positions[..., RADIAL] if is_ring else self.data.thickness[:, None]

    @cached_property
    def at(self) -> Mapped:
        return self._mapped(cell_rule(self.cell.shape, self._order)[0])

    @cached_property
    def volumes(self) -> np.ndarray:
        """(element, point); per radian of a ring."""
        return self.at.scale * cell_rule(self.cell.shape, self._order)[1] * self._width(self.at)

    @cached_property
    def gradients(self) -> np.ndarray:
        """(element, point, 3, node) in global axes."""
        return self.at.frame[..., : self.cell.dimension, :].mT @ self.at.gradients

    @cached_property
    def _overlaps(self) -> np.ndarray:
        values = self.at.values
        return np.tensordot(self.volumes, values[:, :, None] * values[:, None, :], axes=1)

    @cached_property
    def shares(self) -> np.ndarray:
        """(element, node): positive parts of the volume."""
        return scaled_diagonal(self._overlaps, self.xyz)

    def laplacian(self) -> np.ndarray:
        weighted = self.gradients * np.sqrt(self.volumes)[..., None, None]
        weighted = weighted.reshape(len(weighted), -1, self.cell.node_count)
        return weighted.mT @ weighted

    def nodal_gradients(self) -> np.ndarray:
        """(element, node, 3, node), by a fit that stays finite where a side has collapsed."""
        count, size = len(self.xyz), self.cell.node_count
        weighted = (self.volumes[..., None] * self.at.values).mT
        moments = weighted @ self.gradients.reshape(count, -1, 3 * size)
        return np.linalg.solve(self._overlaps, moments).reshape(count, size, 3, size)

    @property
    def sides(self) -> list[tuple[Cell, np.ndarray]]:
        return self.cell.faces if self.cell.dimension == 3 else self.cell.edges

    def flux(self, side: int, rows: np.ndarray) -> np.ndarray:
        """(row, node, node, 3): the integral of N N n over one side, with n pointing out."""
        cell, local = self.sides[side]
        points, weights = cell_rule(cell.shape, 3)
        on = Mapped(cell.name, self.xyz[rows][:, local], points)
        centre = self.cell.corners.mean(axis=0, keepdims=True)
        tangents = Mapped(self.cell.name, self.xyz[rows], centre).tangents
        if self.cell.dimension == 3:
            outward = np.cross(on.tangents[..., 0, :], on.tangents[..., 1, :])
            outward *= np.sign(np.linalg.det(tangents))[..., None]
        else:
            across = np.cross(tangents[..., 0, :], tangents[..., 1, :])
            across = np.sign(across) * np.eye(3)[self.data.normal]
            outward = np.cross(on.tangents[..., 0, :], across)
        is_ring = self.data.kind == "AXISYMMETRIC"
        width = on.positions[..., RADIAL] if is_ring else self.data.thickness[rows, None]
        outward *= (weights * width)[..., None]
        return np.einsum("pm,pn,epx->emnx", on.values, on.values, outward)

    def surfaces(self) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """Rows with a side in the free surface, its local nodes, and the integral of N N there."""
        for side, (_, local) in enumerate(self.sides):
            if len(rows := np.flatnonzero(self.data.surface[:, local].all(axis=1))):
                yield rows, local, self.flux(side, rows)[..., self.data.up]


class Elements(Family):
    scratch = 3

    def __init__(self, block: Block, model: Model) -> None:
        super().__init__(block, model)
        assert isinstance(block.material, Liquid)
        self.liquid, self.cells = block.material, Cells(block, model.nodes.xyz)
        self.data: FluidData = block.data
        self.directions = (*self.cells.axes, *INNER)
        # The weight of liquid that has moved has a moment, which no load shows.
        self.balanced = (2,) if self.data.kind == "AXISYMMETRIC" else (0, 1, 2)

    def _placed(self, matrix: np.ndarray, direction: int) -> np.ndarray:
        """An (element, node, node) matrix on one direction of every node."""
        return np.kron(matrix, np.diag(np.equal(self.directions, direction)))

    def stiffness(self) -> np.ndarray:
        data, identity = self.data, np.eye(self.cells.cell.node_count)
        bulk = self.liquid.bulk_modulus * self.cells.shares[:, :, None] * identity
        springs = np.zeros_like(bulk)
        for rows, local, areas in self.cells.surfaces():
            below = np.argmin(data.surface[rows], axis=1)  # a node that carries the mean level
            above_mean = identity[local] - identity[below, None]
            springs[rows] += above_mean.mT @ areas @ above_mean
        springs *= self.liquid.density * data.gravity * data.length**2
        return self._placed(bulk, COMPRESSION) + self._placed(springs, HEIGHT)

    def mass(self, lumped: bool) -> np.ndarray:
        """A potential has no lumped form."""
        scale = self.liquid.density * self.data.length**4
        return self._placed(scale * self.cells.laplacian(), POTENTIAL)

    def load_vector(self, load: Load) -> np.ndarray:
        if isinstance(load, Heating):
            return np.zeros(self.unknowns.shape)
        if not isinstance(load, BodyForce):
            return super().load_vector(load)
        self._refuse_unfit(load)
        cells, data = self.cells, self.data
        forces = np.zeros((*self.block.nodes.shape, 6))
        pull = load.at(cells.at.positions) * cells.volumes[..., None]
        work = np.einsum("epx,epxn->en", pull, cells.gradients)
        # That work on the potential is the whole load. So that listings show the weight, it is
        # also put on the displacements, and taken off again from the unknowns that they follow.
        forces[..., :3] = shown = cells.shares[..., None] * load.at(self.xyz)
        forces[..., HEIGHT] = -data.length * shown[..., data.up] * data.surface
        shown[..., data.up] *= ~data.surface
        work -= np.einsum("emx,emxn->en", shown, cells.nodal_gradients())
        forces[..., POTENTIAL] = data.length**2 * work
        return self.liquid.density * forces[..., self.directions].reshape(len(forces), -1)

    def _refuse_unfit(self, load: BodyForce) -> None:
        group, normal = self.block.group, self.data.normal
        if self.data.kind == "AXISYMMETRIC":
            for row in np.flatnonzero(load.off_axis):
                text = f"group {group} is axisymmetric: it takes ZFACTOR and spin about Z only"
                raise InputError(text, load.places[row])
        pull = np.abs(load.at(self.xyz))
        if normal is not None and pull[..., normal].max() > 1e-7 * pull.max():
            text = f"this load acts along {'XYZ'[normal]}, across the plane of group {group}"
            raise InputError(text, load.places[0])

    def results(self, displacements: np.ndarray) -> dict[str, Result]:
        width, place = len(self.directions), self.directions.index(COMPRESSION)
        pressure = self.liquid.bulk_modulus * displacements[..., place::width, None]
        return {"PRESSURES": Result(("PRESSURE",), pressure)}
