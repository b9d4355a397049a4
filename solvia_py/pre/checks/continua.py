"""The checks that turn PLANE and SOLID elements, as typed, into blocks."""

from dataclasses import replace

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.elements.continuum.geometry import PLANE_FRAMES, RADIAL, centre_of
from solvia_py.elements.continuum.law import STRESSES_OF, layers_of
from solvia_py.elements.continuum.rules import BASE_OF, full_order
from solvia_py.elements.materials import (
    PLANE_STRAIN,
    PLANE_STRESS,
    compliance_matrix,
    elastic_matrix,
)
from solvia_py.model.cells import CELLS
from solvia_py.model.continua import ContinuumData
from solvia_py.model.heat import ComputedTemperatures, Conductor
from solvia_py.model.loads import Heating
from solvia_py.model.materials import Anisotropic, Elastic, Material, ThermoElastic
from solvia_py.model.mesh import Block
from solvia_py.model.shells import Laminate
from solvia_py.model.systems import System, are_parallel
from solvia_py.pre.builder import Builder
from solvia_py.pre.checks.quality import check_shapes
from solvia_py.pre.drafts.groups import Group, Piece

# 1 / (1 - 2 nu), beyond which elements lock: Poisson's ratio is then 0.49.
NEARLY_INCOMPRESSIBLE = 49.0


def continuum_block(build: Builder, group: Group, piece: Piece) -> Block:
    options, cell = group.options, CELLS[piece.cell]
    kind = options.get("TYPE", "SOLID")
    material = group.material(build, piece, Elastic, Anisotropic, ThermoElastic, Laminate)
    check_shapes(build, piece)
    normal = 0 if kind in ("SOLID", "STRESS3") else plane_normal(build, piece, kind)
    mixed, is_layered = options["PRESSURE-INTERPOLATION"], isinstance(material, Laminate)
    if mixed and cell.node_count == cell.dimension + 1:
        fault = "has constant strain, which PRESSURE-INTERPOLATION cannot help; add side nodes"
        piece.refuse(build.report, np.arange(len(piece)) == 0, fault)
    if is_layered and cell.shape not in BASE_OF:
        text = f"MATERIAL {material.number} has layers, which only bricks, wedges and shells take"
        raise InputError(text, group.place)
    on_surface = cell.dimension == 2 or options["AXES"] == "ELEMENT" or is_layered
    order, across = _orders(group, piece, kind)
    data = ContinuumData(
        kind=kind,
        normal=normal,
        order=order,
        order_across=across,
        incompatible=cell.name in ("quad4", "brick8")
        and not mixed
        and options["INCOMPATIBLE"] is not False,
        interpolates_pressure=mixed,
        lists_nodes=options["RESULTS"] == "NSTRESSES",
        reference=options["STRESSREFERENCE"],
        thickness=piece.data.get("THICKNESS", np.ones(len(piece))),
        axes=_axes(build, group, piece, normal, is_layered),
        system=_system(build, group, piece, on_surface),
        on_surface=on_surface,
        angle=np.radians(piece["ANGLE"]),
        temperature=np.zeros((len(piece), 0)),
    )
    if kind == "AXISYMMETRIC":
        fault = "is axisymmetric, so it spans one radian and takes no THICKNESS"
        piece.refuse(build.report, data.thickness != 1, fault)
    for layer in () if isinstance(material, Conductor) else layers_of(material):
        _check_material(build, group, layer.material, data)
    _warn_of_soft_layers(build, group, material)
    return group.block("continuum", piece, material, data)


def plane_normal(build: Builder, piece: Piece, kind: str) -> int:
    xyz = build.nodes.xyz[piece.nodes]
    spans = np.ptp(xyz, axis=1)
    slack = 1e-6 * spans.max(axis=1)
    if kind == "AXISYMMETRIC":
        fault = "is axisymmetric, so it must lie in the plane X=0, with Y as radius and Z as axis"
        piece.refuse(build.report, np.abs(xyz[..., 0]).max(axis=1) > slack, fault)
        fault = "is axisymmetric, and reaches a negative radius Y"
        piece.refuse(build.report, xyz[..., RADIAL].min(axis=1) < -slack, fault)
        return 0
    normal = int(np.bincount(spans.argmin(axis=1)).argmax())
    plane = "-".join("XYZ".replace("XYZ"[normal], ""))
    fault = (
        f"is not parallel to the {plane} plane; a PLANE {kind} group keeps to one of Y-Z, X-Z and "
        "X-Y, and PLANE STRESS3 is a membrane in space"
    )
    piece.refuse(build.report, spans[:, normal] > slack, fault)
    return normal


def _orders(group: Group, piece: Piece, kind: str) -> tuple[int, int]:
    full = full_order(piece.cell, kind == "AXISYMMETRIC")
    # The 8- and 20-node cells lose no stiffness that a mesh needs with one point fewer each way.
    least = 2 if piece.cell in ("quad8", "brick20") else full
    names = ("RSINT", "TINT") if kind == "SOLID" else ("INT", "INT")
    order, across = (group.options[name] or full for name in names)
    if min(order, across) < least:
        raise InputError(
            f"elements of {CELLS[piece.cell].node_count} nodes need an integration order of "
            f"{least} or more, or they could deform without straining",
            group.place,
        )
    return order, across


def _axes(build: Builder, group: Group, piece: Piece, normal: int, is_layered: bool) -> np.ndarray:
    """The material axes before ANGLE. Those of a copy are the image of its original's."""
    cell, kind, turn = CELLS[piece.cell], group.options.get("TYPE"), piece["TURN"]
    usual = "ELEMENT" if kind == "STRESS3" or is_layered else "GLOBAL"
    if (group.options["AXES"] or usual) == "GLOBAL":
        axes = (np.eye(3) if kind in (None, "STRESS3") else PLANE_FRAMES[normal]) @ turn.mT
        if kind == "STRESS3" or is_layered:
            _refuse_normal_axis(build, piece, axes[:, 0])
        return axes
    is_mirrored = np.linalg.det(turn) < 0
    nodes = np.where(is_mirrored[:, None], piece.nodes[:, cell.mirrored], piece.nodes)
    axes = centre_of(piece.cell, build.nodes.xyz[nodes]).element_axes[:, 0]
    axes[is_mirrored, 2 if cell.dimension == 2 else 1] *= -1
    return axes


def _refuse_normal_axis(build: Builder, piece: Piece, first: np.ndarray) -> None:
    normal = centre_of(piece.cell, build.nodes.xyz[piece.nodes]).element_axes[:, 0, 2]
    fault = "has its material axis a normal to its surface; use AXES=ELEMENT or another SYSTEM"
    piece.refuse(build.report, are_parallel(first, normal), fault)


def _system(build: Builder, group: Group, piece: Piece, on_surface: bool) -> System | None:
    if group.options["SYSTEM"] is None:
        return None
    system = build.look_up(build.systems, group.options["SYSTEM"], "SYSTEM", group.place)
    if on_surface:
        middles = centre_of(piece.cell, build.nodes.xyz[piece.nodes]).positions[:, 0]
        _refuse_normal_axis(build, piece, system.axes_at(middles)[:, 0])
    return system


def _bulk_ratio(material: Material, stresses: tuple[int, ...]) -> float:
    """The stiffness against a change of volume, over a third of the largest Young's modulus."""
    if isinstance(material, ThermoElastic):
        return float(1 / (1 - 2 * material.poissons.max()))
    matrix, compliance = elastic_matrix(material, stresses), compliance_matrix(material)
    return float(matrix[:3, :3].sum() / 3 * np.nanmin(compliance.diagonal()[:3]))


def _check_material(build: Builder, group: Group, material: Material, data: ContinuumData) -> None:
    stresses = STRESSES_OF[data.kind]
    ratio = _bulk_ratio(material, stresses)
    if isinstance(material, Anisotropic) and stresses == PLANE_STRAIN:
        coupling = np.abs(material.compliance[:4, 4:]).max()
        if coupling > 1e-12 * material.compliance[0, 0]:
            text = f"MATERIAL {material.number} shears out of the plane when it is stretched"
            raise InputError(f"{text}, which {data.kind} elements cannot follow", group.place)
    is_cured = data.interpolates_pressure or (data.incompatible and data.kind == "STRAIN")
    is_cured |= "p-method" in build.settings  # high orders do not lock, and the estimate shows it
    if stresses != PLANE_STRESS and ratio > NEARLY_INCOMPRESSIBLE and not is_cured:
        build.report.warn(
            f"MATERIAL {material.number} is nearly incompressible, so these elements may be far "
            "too stiff; give the group PRESSURE-INTERPOLATION=YES",
            group.place,
        )


def _warn_of_soft_layers(build: Builder, group: Group, material: Material) -> None:
    """All layers of an element share its shear strain, where really they share the stress."""
    if isinstance(material, Laminate):
        softness = [compliance_matrix(each).diagonal()[4:].mean() for each in material.layers]
        if max(softness) > 3 * min(softness):
            build.report.warn(
                f"the layers of MATERIAL {material.number} differ widely in transverse shear, and "
                "one element through them is too stiff; give a soft core elements of its own",
                group.place,
            )


def with_temperatures(build: Builder, index: int, cases: list[int]) -> Block:
    """A block of ThermoElastic material, with the temperatures at which to take its constants."""
    block = build.blocks[index]
    material = block.material
    assert isinstance(material, ThermoElastic)
    rises = {case: np.zeros(block.nodes.shape) for case in cases}
    why = f"the stiffness of MATERIAL {material.number} depends on temperature, so"
    for load in build.loads:
        if isinstance(load, ComputedTemperatures):
            text = f"{why} that must be known beforehand; type it with LOADS TEMPERATURE"
            raise InputError(text, load.places[0])
        if isinstance(load, Heating) and load.block == index:
            if load.function:
                raise InputError(f"{why} no TIMEFUNCTION may scale that", load.places[0])
            np.add.at(
                rises.setdefault(load.case, np.zeros(block.nodes.shape)), load.rows, load.rise
            )
    (first, rise), *others = rises.items()
    for case, other in others:
        if not np.allclose(rise, other, rtol=1e-9, atol=0):
            text = f"{why} load cases {first} and {case} must give it the same, or be run apart"
            raise InputError(text, material.place)
    temperature = material.reference_temperature + rise
    low, high = material.temperatures[[0, -1]]
    for value in temperature[
        np.abs(temperature - temperature.clip(low, high)) > 1e-9 * (high - low)
    ][:1]:
        raise InputError(
            f"MATERIAL {material.number} is tabulated from {low:g} to {high:g}, but group "
            f"{block.group} reaches {value:g}; extend the table",
            material.place,
        )
    return replace(block, data=replace(block.data, temperature=temperature))
