"""Plate and shell results. All follow from the stored section forces and temperatures."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solvia_py.elements.materials import (
    FIRST,
    SECOND,
    compliance_matrix,
    strain_from_axes,
    stress_rotation,
    turned_about_third,
)
from solvia_py.elements.quadrature import gauss
from solvia_py.elements.rigid import apply
from solvia_py.elements.shell.element import SECTION_FORCES
from solvia_py.elements.shell.section import ACROSS, IN_PLANE, Section, section_of, stretching
from solvia_py.elements.shell.surface import Surface, extrapolation, integration, plane_rotation
from solvia_py.model.cells import CELLS
from solvia_py.model.systems import System, unit
from solvia_py.post.responses import Quantity, State
from solvia_py.post.views.tensors import Sample, along, tensor_views
from solvia_py.post.views.view import Chosen, View
from solvia_py.shared.shell_surface import SURFACES, ShellSurface

_LISTINGS = ("ELIST", "EMAX")
_SHEAR_STRESSES = ("SRT", "SST", "SAC", "SBC", "SXZ", "SYZ")
_SHARES = dict(zip(SURFACES, (0.0, 0.5, 1.0), strict=True))


class Levels(NamedTuple):
    """Places through the thickness."""

    layer: np.ndarray  # from 0
    share: np.ndarray  # of that layer's thickness, from its bottom


def views(chosen: Chosen) -> list[View]:
    data, nodal = chosen.block.data, Spots(chosen, at_nodes=True)
    listed = nodal if data.results.startswith("N") else Spots(chosen, at_nodes=False)
    found = section_views(chosen, listed, nodal)
    if data.founded:
        pressure = chosen.stored("FOUNDATION")
        found.append(_view("FOUNDATION", ("PRESSURE",), listed, nodal, lambda at: at.of(pressure)))
    return found


def section_views(chosen: Chosen, listed: "Spots", nodal: "Spots") -> list[View]:
    """Forces, stresses and strains, for any family that stores the section forces of a shell."""
    block, choice = chosen.block, chosen.session.topic(ShellSurface)
    data, section = block.data, listed.section
    count = len(section.layers)
    if count > 1 and choice.layer and choice.layer > count:
        text = f"SHELLSURFACE asks for layer {choice.layer}, but group {block.group} has {count}"
        raise chosen.command.error(text)
    layer = choice.layer if count > 1 else None
    plotted = _level(section, layer, choice.plotted)
    levels, points = _listed_levels(chosen, listed, layer, plotted)
    fibres, at_nodes = _Fibres(listed, levels), _Fibres(nodal, plotted)
    stresses, strains = (
        tensor_views(
            chosen,
            fibres.sample(is_strain),
            points,
            at_nodes.sample(is_strain),
            is_strain=is_strain,
            reference=data.reference,
            labels=fibres.labels,
        )
        for is_strain in (False, True)
    )
    forces = _force_views(chosen, listed, nodal)
    found = [*forces, *stresses] if data.results.endswith("FORCES") else [*stresses, *forces]
    return found + strains


def _level(section: Section, layer: int | None, surface: str) -> Levels:
    """A surface of one layer, or of the whole thickness."""
    if layer:
        return Levels(np.array([layer - 1]), np.array([_SHARES[surface]]))
    height = np.array([_SHARES[surface] - 0.5])
    index = np.searchsorted(section.bounds[1:-1], height - 1e-12)
    return Levels(index, ((height - section.bounds[index]) / section.fractions[index]).round(9))


def _listed_levels(
    chosen: Chosen, spots: "Spots", layer: int | None, plotted: Levels
) -> tuple[Levels, np.ndarray]:
    """The levels to show at each spot, and the POINT of each spot and level."""
    wanted = chosen.session.topic(ShellSurface).listed
    is_listing, count = chosen.command.name in _LISTINGS, spots.data.levels
    if spots.at_nodes and not is_listing:
        return plotted, spots.points
    shares = (gauss(count)[0] + 1) / 2 if count > 0 else np.linspace(0, 1, -count)
    if spots.at_nodes:
        shares = np.array(list(_SHARES.values()))
    total = len(spots.section.layers)
    every = Levels(np.repeat(np.arange(total), len(shares)), np.tile(shares, total))
    kept = np.ones(len(every.layer), bool)
    if is_listing:
        kept &= every.layer == layer - 1 if layer else True
        kept &= every.share == _SHARES[wanted] if wanted != "ALL" else True
        if not kept.any():
            raise chosen.command.error(f"TINT={count} has no point on the {wanted} surface")
    numbers = spots.points[:, None] + np.zeros(len(kept), int)
    if not spots.at_nodes:
        numbers = 1 + np.arange(numbers.size).reshape(numbers.shape)
    return Levels(every.layer[kept], every.share[kept]), numbers[:, kept].ravel()


class Spots:
    """The integration points or the nodes of the midsurface."""

    def __init__(self, chosen: Chosen, at_nodes: bool) -> None:
        self.chosen, self.at_nodes, self.block = chosen, at_nodes, chosen.block
        self.data, cell = self.block.data, self.block.cell
        natural = CELLS[cell].points if at_nodes else integration(cell)[0]
        self.surface = Surface(cell, chosen.xyz, self.data, natural)
        self.section = section_of(self.block.material, self.data.thin, self.data.shear_factor)
        self.points = 1 + np.arange(len(natural))
        self.stored = self.of(chosen.stored("SECTION"))

    def of(self, quantity: Quantity) -> Quantity:
        if not self.at_nodes:
            return quantity
        return lambda state: extrapolation(self.block.cell) @ quantity(state)

    def labels(self) -> dict[str, np.ndarray]:
        return (
            {"NODE": self.chosen.session.nodes.numbers[self.block.nodes]} if self.at_nodes else {}
        )


def _view(
    name: str,
    columns: tuple[str, ...],
    listed: Spots,
    nodal: Spots,
    make: Callable[[Spots], Quantity],
) -> View:
    def positions() -> np.ndarray:
        return listed.surface.positions

    return View(name, columns, make(listed), listed.points, positions, listed.labels, make(nodal))


def _force_views(chosen: Chosen, listed: Spots, nodal: Spots) -> list[View]:
    """In the element's axes, in the material's, and as tensors in global axes or a SYSTEM."""
    system = chosen.session.system(chosen.command) if "SYSTEM" in chosen.command else None

    def local(spots: Spots) -> Quantity:
        return lambda state: spots.stored(state)[..., :8]

    def material(spots: Spots) -> Quantity:
        return lambda state: _in_material_axes(spots.surface, spots.stored(state))

    def spatial(spots: Spots) -> Quantity:
        def values(state: State) -> np.ndarray:
            stored, turn = spots.stored(state), spots.surface.axes.mT
            turn = system.axes_at(spots.surface.positions) @ turn if system else turn
            forces, moments = np.zeros((2, *stored.shape[:2], 6), stored.dtype)
            forces[..., IN_PLANE + ACROSS] = stored[..., [0, 1, 2, 6, 7]]
            moments[..., IN_PLANE] = stored[..., 3:6]
            return np.dstack([along(turn, forces), along(turn, moments)])

        return values

    axes = "123" if system and system.kind != "CARTESIAN" else "XYZ"
    tensors = tuple(k + axes[i] + axes[j] for k in "FM" for i, j in zip(FIRST, SECOND, strict=True))
    renamed = tuple(name.translate(str.maketrans("RST", "ABC")) for name in SECTION_FORCES)
    forms = [(SECTION_FORCES, local), (renamed, material)]
    if listed.data.reference == "ORTHOTROPIC":
        forms.reverse()
    forms.insert(0 if system else 2, (tensors, spatial))
    _note_rough_shear(chosen, forces_first=listed.data.results.endswith("FORCES"))
    found = [_view("FORCES", columns, listed, nodal, make) for columns, make in forms]
    if listed.block.cell.startswith("triangle") and listed.data.thin:
        unknown = {*SECTION_FORCES[6:], *renamed[6:], *_across_plane(chosen, system, axes)}
        return [view.without(unknown) for view in found]
    return found


def _across_plane(chosen: Chosen, system: System | None, letters: str) -> list[str]:
    """The terms of the force tensor that are transverse shears all over a block of triangles."""
    session = chosen.session
    xyz = session.nodes.xyz[session.model.blocks[chosen.block_index].nodes]
    normals = np.cross(xyz[:, 1] - xyz[:, 0], xyz[:, 2] - xyz[:, 0])
    normals = apply(system.axes_at(xyz.mean(axis=1)), normals) if system else normals
    across = (normals**2 > 0.95 * (normals**2).sum(axis=1, keepdims=True)).all(axis=0)
    pairs = zip(FIRST[3:], SECOND[3:], strict=True)
    return [f"F{letters[i]}{letters[j]}" for i, j in pairs if across[i] or across[j]]


def _note_rough_shear(chosen: Chosen, forces_first: bool) -> None:
    block, command = chosen.block, chosen.command
    kind, select = command.get("KIND", command.get("CONTOUR")) or "", command.get("SELECT")
    lists_forces = select == "FORCES" or (select == "BASICS" and forces_first)
    asked = kind[:1] == "F" or kind in _SHEAR_STRESSES if kind else lists_forces
    if asked and block.cell.startswith("triangle"):
        which, fault = "triangles", "are not found" if block.data.thin else "are rough"
    elif asked and block.cell == "quad4" and block.data.thin and not _are_rectangles(chosen.xyz):
        which, fault = "oblique elements", "are rough, however fine the mesh"
    else:
        return
    text = f"the transverse shear forces in the {which} of group {block.group} {fault}"
    chosen.session.report.note(f"{text}; SHELL quadrilaterals give them well", command.place)


def _are_rectangles(corners: np.ndarray) -> bool:
    """Within about a degree."""
    sides = unit(np.roll(corners, 1, axis=1) - corners)
    return bool(np.abs((sides * np.roll(sides, 1, axis=1)).sum(axis=2)).max() < 0.02)


def _in_material_axes(surface: Surface, stored: np.ndarray) -> np.ndarray:
    """The eight section forces."""
    turn = surface.to_material
    tensor = plane_rotation(turn.mT).mT
    parts = ((tensor, stored[..., :3]), (tensor, stored[..., 3:6]), (turn, stored[..., 6:8]))
    return np.dstack([apply(matrix, values) for matrix, values in parts])


class _Fibres:
    """Levels at each spot. Arrays are (element, spot, level, ...) until `_joined`."""

    def __init__(self, spots: Spots, levels: Levels) -> None:
        self.spots, self.surface, self.section = spots, spots.surface, spots.section
        self.layer, self.share = levels
        bottom = self.section.bounds[self.layer]
        self.height = bottom + self.share * self.section.fractions[self.layer]

    def _joined(self, values: np.ndarray) -> np.ndarray:
        shape = (len(values), len(self.spots.points), len(self.layer))
        whole = np.broadcast_to(values, (*shape, *values.shape[3:]))
        return whole.reshape(len(values), -1, *values.shape[3:])

    def sample(self, is_strain: bool) -> Sample:
        axes = {"ELEMENT": self._element_axes, "ORTHOTROPIC": self._layer_axes}
        return Sample(self._strains if is_strain else self._stresses, self._positions, axes)

    def labels(self) -> dict[str, np.ndarray]:
        named = {share: name for name, share in _SHARES.items()}
        surfaces = np.array([named.get(share, "") for share in self.share.tolist()])
        count = len(self.spots.points)
        own = {k: np.repeat(v, len(self.layer), axis=1) for k, v in self.spots.labels().items()}
        return own | {
            "LAYER": np.tile(self.layer + 1, count),
            "SURFACE": np.tile(surfaces, count),
            "T": self._joined(self._offsets).round(12),
        }

    @cached_property
    def _offsets(self) -> np.ndarray:
        return self.surface.thickness[..., None] * self.height

    def _positions(self) -> np.ndarray:
        rise = self._offsets[..., None] * self.surface.normal[:, :, None]
        return self._joined(self.surface.positions[:, :, None] + rise)

    def _element_axes(self) -> np.ndarray:
        return self._joined(self.surface.axes[:, :, None])

    def _layer_axes(self) -> np.ndarray:
        turns = turned_about_third(self.section.angles[self.layer])
        return self._joined(turns @ self.surface.material_axes[:, :, None])

    def _in_laminate(self, state: State) -> tuple[np.ndarray, np.ndarray]:
        """The stress in the laminate's axes, and the rise in temperature."""
        section, stored = self.section, self.spots.stored(state)
        thickness = self.surface.thickness[..., None]
        forces = _in_material_axes(self.surface, stored) / thickness ** [1, 1, 1, 2, 2, 2, 1, 1]
        heating = stored[..., 8:] * thickness ** [0, 1]
        strains = (forces[..., :6] + heating @ section.thermal.T) @ section.compliance
        rise = heating[..., :1] + heating[..., 1:] * self.height
        elastic = np.einsum("lij,epj->epli", stretching(self.height), strains)
        elastic -= rise[..., None] * section.expansions[self.layer][:, IN_PLANE]
        profile = section.shear_stresses(self.height)
        if self.spots.chosen.session.model.solvia99 and len(section.layers) == 1:
            profile = np.broadcast_to(np.eye(2), profile.shape)
        stress = np.zeros((*rise.shape, 6), stored.dtype)
        stress[..., IN_PLANE] = np.einsum("lij,eplj->epli", section.moduli[self.layer], elastic)
        stress[..., ACROSS] = np.einsum("lij,epj->epli", profile, forces[..., 6:])
        return stress, rise

    def _stresses(self, state: State) -> np.ndarray:
        turn = stress_rotation(self.surface.material_axes.mT)
        return self._joined(self._in_laminate(state)[0] @ turn.mT)

    def _strains(self, state: State) -> np.ndarray:
        """Thermal strain included. A constant that the material lacks counts as rigid."""
        section, (stress, rise) = self.section, self._in_laminate(state)
        own = np.nan_to_num([compliance_matrix(layer) for layer in section.layers])
        turn = stress_rotation(turned_about_third(section.angles))
        compliance = (turn.mT @ own @ turn)[self.layer]
        strain = apply(compliance, stress) + rise[..., None] * section.expansions[self.layer]
        return self._joined(strain_from_axes(strain, self.surface.material_axes[:, :, None]))
