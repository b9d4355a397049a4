"""The checks on axisymmetric shells, and on a model that is to be solved in harmonics."""

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.elements.materials import elastic_matrix
from solvia_py.elements.revolution.meridian import GaussPoints
from solvia_py.elements.shapes import shape_gradients
from solvia_py.elements.shell.section import section_of
from solvia_py.model.loads import NodalForces
from solvia_py.model.materials import Anisotropic, Elastic, ThermoElastic
from solvia_py.model.mesh import Block
from solvia_py.model.revolution import ODD, MeridianData, VaryingLoad, on_axis
from solvia_py.model.shells import Laminate
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.groups.shells import ShearFactors
from solvia_py.pre.drafts.groups import Group, Piece


def is_revolved(block: Block) -> bool:
    is_ring = block.family == "continuum" and block.data.kind == "AXISYMMETRIC"
    return is_ring or block.family == "revolution"


def meridian_block(build: Builder, group: Group, piece: Piece) -> Block:
    material = group.material(build, piece, Elastic, Anisotropic, Laminate)
    _check_shape(build, piece)
    xyz = build.nodes.xyz[piece.nodes]
    thickness = np.repeat(piece["THICKNESS"][:, None], xyz.shape[1], axis=1)
    numbers = np.where(piece["TNUMBER"] > 0, piece["TNUMBER"], piece["THICKNESS"] == 0).astype(int)
    for number in np.unique(numbers[numbers > 0]).tolist():
        at_nodes = build.definition("THICKNESS", number, group.number, group.place)
        thickness[numbers == number] = at_nodes(piece.cell, xyz[numbers == number])
    piece.refuse(build.report, thickness.min(axis=1) <= 0, "has a thickness that is not positive")
    factor = build.topic(ShearFactors).get(material.number, 0.0)
    section = section_of(material, False, factor)
    coupling = np.abs(section.moduli[:, :2, 2]).max() / np.abs(section.moduli).max()
    if (
        coupling > 1e-9
        or np.abs(section.expansions[:, 3:]).max() > 1e-9 * np.abs(section.expansions).max()
    ):
        text = f"MATERIAL {material.number} shears when it is stretched, so an AXISHELL would twist"
        raise InputError(f"{text}; lay it at 0 or 90 degrees, or use SHELL elements", group.place)
    options = group.options
    data = MeridianData(thickness, factor, options["RESULTS"], options["STRESSREFERENCE"])
    return group.block("revolution", piece, material, data)


def _check_shape(build: Builder, piece: Piece) -> None:
    xyz = build.nodes.xyz[piece.nodes]
    chord = xyz[:, 1] - xyz[:, 0]
    length = np.linalg.norm(chord, axis=1)
    tangents = shape_gradients(piece.cell, np.linspace(-1, 1, 9)[:, None])[:, 0] @ xyz
    faults = {
        "has no length: its ends lie at one point": length <= 1e-12 * np.abs(xyz).max(),
        "must lie in the plane X=0, with Y as radius and Z as axis": (
            np.abs(xyz[..., 0]).max(axis=1) > 1e-6 * length
        ),
        "reaches a negative radius Y": xyz[..., 1].min(axis=1) < -1e-9 * length,
        "doubles back; list its ends first, and space its other nodes evenly": (
            (tangents @ chord[..., None]).min(axis=(1, 2)) <= 0.05 * length**2
        ),
    }
    for fault, faulty in faults.items():
        piece.refuse(build.report, faulty, fault)
    radius = GaussPoints(piece.cell, xyz, xyz.shape[1] - 1).radius.min(axis=1)
    piece.refuse(build.report, radius <= 1e-9 * length, "lies along the axis, so it has no area")


def check_shells(build: Builder, shells: list[Block]) -> None:
    """What else is in the model, which way the shells run, and how they meet solids."""
    for block in build.blocks:
        if not is_revolved(block) and block.family not in ("spring", "truss", "fluid"):
            build.report.warn(
                f"group {block.group} is not axisymmetric, and AXISHELL elements span one radian",
                build.groups[block.group].place,
            )
    ends = np.concatenate([block.nodes[:, :2] for block in shells])
    starts, stops = (np.bincount(each, minlength=len(build.nodes)) for each in ends.T)
    in_solid, tied = np.zeros((2, len(build.nodes)), bool)
    for block in build.blocks:
        in_solid[block.nodes] |= block.family == "continuum"
    for links in build.restraints.links:
        tied[links.masters] = tied[links.slaves] = True
    for equations in build.restraints.equations:
        tied[equations.slaves // 6] = tied[equations.terms.masters // 6] = True
    tied[ends[in_solid[ends].all(axis=1)]] = True
    tied |= build.restraints.fixed[:, 3]
    places = np.concatenate([block.places for block in shells])
    cautions = {
        "two shells run opposite ways, so their tops are on opposite sides": (
            (starts + stops == 2) & (starts != 1)
        ),
        "a shell is only hinged to a solid; a RIGIDLINK from the solid's face carries moment": (
            (starts + stops > 0) & in_solid & ~tied
        ),
    }
    for text, flagged in cautions.items():
        for row, end in np.argwhere(flagged[ends])[:1]:
            build.report.warn(f"at node {build.nodes.numbers[ends[row, end]]} {text}", places[row])


def hold_poles(build: Builder, shells: list[Block]) -> None:
    """A shell that is closed on the axis can neither open nor turn there."""
    nodes = np.unique(np.concatenate([block.nodes.ravel() for block in shells]))
    poles = nodes[on_axis(build.nodes.xyz)[nodes]]
    _refuse_skewed(build, poles)
    build.restraints.fixed[np.ix_(poles, [1, 3])] = True


def warn_of_loads_on_axis(build: Builder) -> None:
    """There a force along Z is of harmonic 0 alone, and one across it of harmonic 1."""
    polar = on_axis(build.nodes.xyz)
    for load in build.loads:
        acts = np.array([True, False])
        if isinstance(load, VaryingLoad):
            acts = np.r_[load.cosines + 1j * load.sines, 0][:2] != 0
            load = load.load
        if isinstance(load, NodalForces):
            lost = polar[load.nodes] & load.values[:, ~acts[[1, 1, 0, 1, 1, 0]]].any(axis=1)
            for place in load.places[lost][:1]:
                build.report.warn(
                    "on the axis this load cancels itself round the circle; after FOURIER POINT "
                    "it is a single force",
                    place,
                )


def _refuse_skewed(build: Builder, poles: np.ndarray) -> None:
    for nodes, _, places in build.restraints.skews:
        for row in np.flatnonzero(np.isin(nodes, poles))[:1]:
            text = f"node {build.nodes.numbers[nodes[row]]} is on the axis, and takes no skew axes"
            raise InputError(text, places[row])


def check_for_harmonics(build: Builder, place: int, has_first: bool) -> None:
    """Refuse whatever is not the same on every meridian, or would couple cosines with sines."""
    for block in build.blocks:
        if not is_revolved(block):
            raise InputError(
                f"group {block.group} cannot take part in a Fourier harmonic; only AXISHELL and "
                "PLANE AXISYMMETRIC elements can",
                build.groups[block.group].place,
            )
        if block.family == "continuum" and not isinstance(block.material, ThermoElastic):
            assert block.material
            elastic_matrix(block.material)
    if build.restraints.suppressed.any():
        raise InputError("harmonics move in all directions; remove MASTER IDOF", place)
    if build.solvia99:
        raise InputError("Fourier harmonics cannot go with --solvia99", place)
    nodes, draft = build.nodes, build.restraints
    poles = np.flatnonzero(on_axis(nodes.xyz))
    _refuse_skewed(build, poles)
    for _, axes, places in draft.skews:
        for row in np.flatnonzero(np.abs(axes[:, :, 0]).max(axis=1) < 1 - 1e-12)[:1]:
            raise InputError("in harmonics, one of a node's skew axes must be X", places[row])
    _check_ties(build, poles)
    for first, second in ((0, 1), (3, 4)) if has_first else ():
        turns = any(np.isin(poles, b.nodes).any() for b in build.blocks if b.family == "revolution")
        lopsided = draft.fixed[poles, first] != draft.fixed[poles, second]
        for node in poles[lopsided & (turns or first == 0)][:1]:
            raise InputError(
                f"node {nodes.numbers[node]} is on the axis, where directions {first + 1} and "
                f"{second + 1} are one motion in harmonic 1; hold both, or neither: the conditions "
                "on the axis are applied by themselves",
                nodes.places[node],
            )


def _check_ties(build: Builder, poles: np.ndarray) -> None:
    draft, xyz = build.restraints, build.nodes.xyz
    is_hoop = np.abs(draft.node_axes(len(xyz))[:, :, 0]) > 0.5
    odd = (np.tile(is_hoop, 2) != ODD[[1, 1, 1, 4, 4, 4]]).ravel()
    used = build.masses.sum(axis=1) > 0
    for links in draft.links:
        if links.normal is not None:
            raise InputError("a diaphragm cannot take part in a Fourier harmonic", links.places[0])
        for place in links.places[np.isin(links.slaves, poles) | np.isin(links.masters, poles)][:1]:
            raise InputError("in harmonics, a rigid link cannot reach the axis", place)
        used[links.slaves] = used[links.masters] = True
    for terms, _, _ in draft.equations:
        mixed = (odd[terms.slaves] != odd[terms.masters]) & (terms.factors != 0)
        for place in terms.places[mixed][:1]:
            text = "in harmonics, X, RY and RZ can be tied to each other, but not to Y, Z or RX"
            raise InputError(text, place)
        for place in terms.places[np.isin(terms.slaves // 6, poles) & (terms.slaves % 6 != 2)][:1]:
            raise InputError("in harmonics, a node on the axis can be a slave in Z only", place)
    outside = (np.abs(xyz[:, 0]) > 1e-6 * build.nodes.size) | (xyz[:, 1] < -1e-6 * build.nodes.size)
    for node in np.flatnonzero(used & outside)[:1]:
        text = f"node {build.nodes.numbers[node]} stands for a ring, so it needs X=0 and Y>=0"
        raise InputError(text, build.nodes.places[node])
