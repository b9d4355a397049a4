"""The J-integral in domain form (Shih, Moran and Nakamura, 1986), and the interaction integral.

For a virtual advance Q = q e1 of the crack, and two elastic fields a and b,

    B(a, b) = integral over the volume of   stress_a : (grad u_b grad Q)
                                          - stress_a : elastic strain_b div Q / 2
                                          + trace(stress_a) d(thermal strain_b)/dx1 q
                                          - force_a . du_b/dx1 q
            - integral over loaded edges of traction_a . du_b/dx1 q

per length of the front. J is B(u, u). With Williams's field w of one mode, B(u, w) + B(w, u) is
2 K / E' for that mode.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.elements.continuum import Elements
from solvia_py.elements.continuum.geometry import RADIAL, Mapped
from solvia_py.elements.materials import COMPONENT
from solvia_py.elements.quadrature import gauss
from solvia_py.model.continua import SideLoad
from solvia_py.model.loads import BodyForce, ElementLoad, Heating, Load
from solvia_py.model.mesh import find_numbers
from solvia_py.model.records import take_rows
from solvia_py.post.fracture.fields import AreaField, williams, with_hoop
from solvia_py.post.fracture.tip import STRAIGHT, Tip

ORDER = 4  # of the rule over an element; Williams's fields are no polynomials
EDGE_POINTS = 10
Acting = list[tuple[float, Load]]  # loads with their factors


class Domain:
    """The elements under the (ring, node) weights."""

    def __init__(self, tip: Tip, weights: np.ndarray) -> None:
        self.tip, self.weights = tip, weights
        self.parts = [
            _Part(tip, index, rows, weights)
            for index, block in enumerate(tip.model.blocks)
            if len(rows := np.flatnonzero(weights[-1][block.nodes].any(axis=1)))
        ]
        distances = np.linalg.norm(tip.model.nodes.xyz - tip.position, axis=1)
        self.radii = np.array(
            [max(part.reach(each, distances) for part in self.parts) for each in weights]
        )

    def integrate(self, displacements: np.ndarray, loads: Acting) -> np.ndarray:
        """(ring, 3): J, KI and KII."""
        rises = [part.rise(loads) for part in self.parts]
        self._refuse_jumps(rises)
        found = sum(
            part.integrate(displacements, loads, rise)
            for part, rise in zip(self.parts, rises, strict=True)
        )
        halves = [2, 2, 0] if self.tip.is_half else [1, 1, 1]
        return found * np.array([1, self.tip.modulus / 2, self.tip.modulus / 2]) * halves + 0.0

    def typical_intensity(self, displacements: np.ndarray) -> float:
        """The K of a crack as long as the domain is wide, across the strain that prevails there."""
        gradients = np.concatenate([p.gradient(displacements).reshape(-1, 9) for p in self.parts])
        gradients = gradients.reshape(-1, 3, 3)
        strain = np.median(np.linalg.norm(gradients + gradients.mT, axis=(1, 2))) / 2
        return float(self.tip.modulus * strain * np.sqrt(self.radii[-1]))

    def _refuse_jumps(self, rises: list[np.ndarray]) -> None:
        nodes = np.concatenate([part.elements.block.nodes.ravel() for part in self.parts])
        strains = np.concatenate(
            [p.material.expansion * rise.ravel() for p, rise in zip(self.parts, rises, strict=True)]
        )
        one = np.zeros(self.weights.shape[1])
        one[nodes] = strains
        jumps = np.abs(strains - one[nodes]) > 1e-9 * np.abs(strains).max()
        for node in nodes[jumps & (self.weights[-1][nodes] > 0)][:1]:
            raise InputError(
                f"the thermal strain jumps between the elements at node "
                f"{self.tip.model.nodes.numbers[node]}, within the rings round node "
                f"{self.tip.number}; use LOADS TEMPERATURE, or fewer RINGS"
            )


class _Part:
    """The elements of one block."""

    def __init__(self, tip: Tip, index: int, rows: np.ndarray, weights: np.ndarray) -> None:
        block = tip.model.blocks[index].take(rows)
        block = replace(block, data=replace(block.data, order=ORDER))
        assert isinstance(block.material, type(tip.material))
        self.tip, self.index, self.rows, self.material = tip, index, rows, block.material
        self.elements = elements = Elements(block, tip.model)
        self.centres, self.weights, at = (
            elements.xyz.mean(axis=1),
            weights[:, block.nodes],
            elements.at,
        )
        self.slopes = self.slopes_at(at)
        self.volumes = at.scale * elements.rule.weights * self.widths(at)
        self.q = self.weights @ at.values.T  # (ring, element, point)
        along = np.array([1.0, 0.0])
        slope = np.einsum("epjn,ren->repj", self.slopes, self.weights)
        self.advance = with_hoop(
            tip, at.positions, self.q[..., None] * along, along[:, None] * slope[..., None, :]
        )
        self.modes = [williams(tip, at.positions, self.centres, mode) for mode in (0, 1)]

    def slopes_at(self, at: Mapped) -> np.ndarray:
        """(element, point, 2, node) of the shape functions, along the tip's axes."""
        return self.tip.axes @ at.frame[0, 0, :2].T @ at.gradients

    def widths(self, at: Mapped) -> np.ndarray | float:
        return at.positions[..., RADIAL] / self.tip.position[RADIAL] if self.tip.is_ring else 1.0

    def reach(self, weights: np.ndarray, distances: np.ndarray) -> float:
        nodes = self.elements.block.nodes
        return distances[nodes[weights[nodes].any(axis=1)]].max(initial=0)

    def _own(self, loads: Acting) -> Iterator[tuple[float, np.ndarray, ElementLoad]]:
        """The loads on these elements, with the element that each entry acts on."""
        for factor, load in loads:
            if isinstance(load, ElementLoad) and load.block == self.index:
                found = find_numbers(self.rows, load.rows)
                if (found >= 0).any():
                    if not isinstance(load, Heating | SideLoad):
                        raise InputError("the J-integral has no term for this load", load.places[0])
                    yield factor, found[found >= 0], take_rows(load, found >= 0)

    def rise(self, loads: Acting) -> np.ndarray:
        """(element, node) of temperature."""
        rise = np.zeros(self.elements.block.nodes.shape)
        for factor, rows, load in self._own(loads):
            if isinstance(load, Heating):
                np.add.at(rise, rows, factor * load.rise)
        return rise

    def gradient(self, displacements: np.ndarray) -> np.ndarray:
        at, moved = self.elements.at, displacements[self.elements.block.nodes, :3] @ self.tip.axes.T
        return with_hoop(
            self.tip, at.positions, at.values @ moved, (self.slopes @ moved[:, None]).mT
        )

    def _solution(self, displacements: np.ndarray, loads: Acting, rise: np.ndarray) -> AreaField:
        elements, tip, at = self.elements, self.tip, self.elements.at
        heating = Heating(0, 0, elements.block.places, self.index, self.rows, rise, rise[:, :0])
        stress = elements.results(displacements.ravel()[elements.unknowns][None])["STRESSES"]
        stress = (stress.values[0] + elements.held_results(heating)["STRESSES"].values)[
            ..., COMPONENT
        ]
        axes = np.vstack([tip.axes, np.cross(*tip.axes)])
        force = np.zeros_like(at.positions)
        for factor, body in loads:
            if isinstance(body, BodyForce):
                force += factor * self.material.density * body.at(at.positions)
        for factor, rows, load in self._own(loads):
            if isinstance(load, SideLoad) and not load.on_edge:
                np.add.at(force, rows, factor / tip.thickness * (at.values @ load.force))
        slope = self.material.expansion * np.einsum("epn,en->ep", self.slopes[:, :, 0], rise)
        return AreaField(
            self.gradient(displacements), axes @ stress @ axes.T, slope, force @ tip.axes.T
        )

    def _pairing(self, a: AreaField, b: AreaField) -> np.ndarray:
        """(ring,) the part of B(a, b) that is taken over the volume."""
        poisson, traces = self.material.poisson, [np.einsum("epii->ep", f.stress) for f in (a, b)]
        energy = (1 + poisson) * (a.stress * b.stress).sum(axis=(2, 3))
        energy = (energy - poisson * traces[0] * traces[1]) / (2 * self.material.modulus)
        eshelby = b.gradient.mT @ a.stress - energy[..., None, None] * np.eye(3)
        source = traces[0] * b.swelling_slope - (a.force * b.gradient[..., :2, 0]).sum(axis=-1)
        density = (eshelby * self.advance).sum(axis=(-2, -1)) + source * self.q
        return (density * self.volumes).sum(axis=(1, 2))

    def integrate(self, displacements: np.ndarray, loads: Acting, rise: np.ndarray) -> np.ndarray:
        own = self._solution(displacements, loads, rise)
        found = np.column_stack(
            [self._pairing(own, own)]
            + [self._pairing(own, mode) + self._pairing(mode, own) for mode in self.modes]
        )
        moved = displacements[self.elements.block.nodes, :3] @ self.tip.axes.T
        for factor, rows, load in self._own(loads):
            if isinstance(load, SideLoad) and load.on_edge:
                edge = _Edge(self, load.side, rows)
                found -= factor * edge.loaded(load, moved[rows])
        if self.tip.is_ring:
            for side, rows in self._faces():
                found[:, 1:] -= _Edge(self, side, rows).hoop_pressure(moved[rows])
        return found

    def _faces(self) -> Iterator[tuple[int, np.ndarray]]:
        x, y = np.moveaxis(self.tip.local(self.elements.xyz), -1, 0)
        for side, (_, local) in enumerate(self.elements.cell.edges):
            behind = (x[:, local] <= 0) & (np.abs(y[:, local]) <= STRAIGHT * np.abs(x[:, local]))
            if len(rows := np.flatnonzero(behind.all(axis=1) & (np.ptp(x[:, local], axis=1) > 0))):
                yield side, rows


class _Edge:
    """Points on the same edge of some elements of a part."""

    def __init__(self, part: _Part, side: int, rows: np.ndarray) -> None:
        tip, cell, xyz = part.tip, part.elements.cell, part.elements.xyz[rows]
        line, local = cell.edges[side]
        # The points crowd towards both ends, which takes in the 1 / sqrt(r) of a tip at either.
        points, weights = gauss(EDGE_POINTS)
        weights = weights * np.pi / 2 * np.cos(np.pi / 2 * points)
        self.on = Mapped(line.name, xyz[:, local], np.sin(np.pi / 2 * points)[:, None])
        at = Mapped(cell.name, xyz, self.on.values @ cell.points[local], tip.normal)
        tangents = self.on.tangents[:, :, 0] @ tip.axes.T
        self.tip, self.lengths = tip, np.linalg.norm(tangents, axis=-1, keepdims=True)
        hand = np.sign(np.linalg.det(at.tangents @ tip.axes.T))[..., None]
        self.outward = hand * tangents[..., ::-1] * [1, -1]  # times the length
        self.q = part.weights[:, rows] @ at.values.T * weights * part.widths(at)
        self.slopes = part.slopes_at(at)[:, :, 0]
        self.modes = [williams(tip, at.positions, part.centres[rows], mode) for mode in (0, 1)]

    def _work(self, tractions: np.ndarray, slopes: np.ndarray) -> np.ndarray:
        return np.einsum("rep,epi,epi->r", self.q, tractions, slopes)

    def loaded(self, load: SideLoad, moved: np.ndarray) -> np.ndarray:
        """(ring, 3): the work of a load on du/dx1 of the solution and of each mode."""
        force = self.on.values @ load.force @ self.tip.axes.T / self.tip.thickness
        tractions = self.lengths * force - self.on.values @ load.pressure[..., None] * self.outward
        slopes = [self.slopes @ moved, *(mode.gradient[..., :2, 0] for mode in self.modes)]
        return np.column_stack([self._work(tractions, each) for each in slopes])

    def hoop_pressure(self, moved: np.ndarray) -> np.ndarray:
        """(ring, 2): round an axis, the hoop strain of a mode presses on the faces."""
        tractions = [
            np.einsum("epij,epj->epi", m.stress[..., :2, :2], self.outward) for m in self.modes
        ]
        return np.column_stack([self._work(each, self.slopes @ moved) for each in tractions])
