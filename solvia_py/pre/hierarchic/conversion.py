"""Turns a finished model into one of p-elements, or says why it cannot be."""

from dataclasses import replace

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.diagnostics import InputError
from solvia_py.elements.hierarchic.basis import basis_of, lattice
from solvia_py.elements.hierarchic.element import rule_order
from solvia_py.elements.hierarchic.geometry import Expanded
from solvia_py.model.analyses import Statics
from solvia_py.model.cells import CELLS
from solvia_py.model.continua import ContinuumData, SideLoad
from solvia_py.model.hierarchic import HIGHEST_ORDER, LOWEST_ORDER, HierarchicData, PStatics
from solvia_py.model.loads import BodyForce, NodalForces
from solvia_py.model.mesh import Block
from solvia_py.model.stability import CombinedStatics
from solvia_py.pre.builder import Builder
from solvia_py.pre.drafts.groups import Piece
from solvia_py.pre.hierarchic.curved_sides import mode_offsets

P_CELLS = ("triangle6", "quad8", "quad9", "tetra10")


def convert(build: Builder, command: Command, target: float | None) -> None:
    for block in build.blocks:
        _check_kind(build, block)
    _refuse_joints(build, command)
    statics = _only_statics(build, command)
    is_smooth = command["GEOMETRY"] == "SMOOTH"
    build.blocks[:] = [_hierarchic(build, block, is_smooth) for block in build.blocks]
    _warn_of_concentrated_loads(build)
    first = command.get("ORDER", LOWEST_ORDER)
    request = PStatics(
        place=command.place,
        times=statics.times,
        combinations=statics.combinations if isinstance(statics, CombinedStatics) else {},
        inertia_relief=False,
        first_order=first,
        last_order=command["MAXORDER"] if target else first,
        target=target,
        uniform=command["RAISE"] == "ALL",
        estimated=command["ESTIMATE"],
    )
    build.requests = {"statics": request}


def _check_kind(build: Builder, block: Block) -> None:
    group = build.groups[block.group]
    options = ("PRESSURE-INTERPOLATION", "INT", "RSINT", "TINT")
    if block.family != "continuum" or type(block.data) is not ContinuumData:
        fault = f"has {block.family} elements; all must be elastic PLANE elements or tetrahedra"
    elif block.cell not in P_CELLS:
        fault = (
            f"has elements of {CELLS[block.cell].node_count} nodes; use PLANE elements of 6, 8 "
            "or 9, or tetrahedra of 10"
        )
    elif block.data.kind == "STRESS3":
        fault = "is a membrane in space; use STRESS, STRAIN or AXISYMMETRIC"
    elif name := next(filter(group.options.get, options), None):
        fault = f"has {name}, which p-elements have no use for; remove it"
    else:
        return
    raise InputError(f"P-METHOD cannot take group {block.group}, which {fault}", group.place)


def _refuse_joints(build: Builder, command: Command) -> None:
    links, equations = build.restraints.links, build.restraints.equations
    for places in [each.places for each in links] + [each.places for each in equations]:
        raise InputError(
            "p-elements take no links, ties or constraints, which would join their nodes but not "
            "their edges; make one mesh, or remove P-METHOD",
            places[0],
        )
    if build.solvia99:
        raise command.error("P-METHOD cannot go with --solvia99")


def _only_statics(build: Builder, command: Command) -> Statics:
    for request in build.requests.values():
        is_plain = type(request) is CombinedStatics and not request.inertia_relief
        if not (is_plain or type(request) is Statics):
            name = "inertia relief" if type(request) is CombinedStatics else request.module
            raise InputError(
                f"P-METHOD serves linear statics only, and the deck asks for "
                f"{name.replace('_', ' ')}; remove one or the other",
                request.place or command.place,
            )
    statics = build.requests["statics"]
    assert isinstance(statics, Statics)
    return statics


def _hierarchic(build: Builder, block: Block, is_smooth: bool) -> Block:
    piece = Piece(block.cell, block.numbers, block.nodes, block.places)
    repeats = (np.diff(np.sort(block.nodes), axis=1) == 0).any(axis=1)
    piece.refuse(build.report, repeats, "is collapsed, which a p-element cannot be; use a triangle")
    basis = basis_of(block.cell, HIGHEST_ORDER)
    offsets = mode_offsets(build, block) if is_smooth else np.zeros((len(block), len(basis), 3))
    places = np.hstack([build.nodes.xyz[block.nodes], offsets])
    normal = block.data.normal if basis.cell.dimension == 2 else None
    at = Expanded(basis, block.nodes, places, 0, lattice(basis.cell, 6), normal)
    ratios = at.determinant / at.determinant.mean(axis=1, keepdims=True)
    fault = (
        "is pinched or folded somewhere, so as a p-element it has no stress there; keep corners "
        "under 180 degrees and side nodes near the middle, or divide the curve more finely"
    )
    piece.refuse(build.report, ratios.min(axis=1) < 1e-6, fault)
    fields = vars(block.data) | {"order": rule_order(basis.cell.shape, 4)}
    data = HierarchicData(**fields, degree=2, shape_degree=HIGHEST_ORDER, offsets=offsets)
    return replace(block, family="hierarchic", data=data)


def _warn_of_concentrated_loads(build: Builder) -> None:
    warned = set()
    for load in build.loads:
        if isinstance(load, NodalForces) and load.values.any():
            what = "a load at a point"
        elif isinstance(load, BodyForce) and build.masses.any():
            what = "the weight of a point mass"
        elif isinstance(load, SideLoad) and load.on_edge:
            what = "a load along a line" * (build.blocks[load.block].cell == "tetra10")
        else:
            continue
        if what and what not in warned:
            warned.add(what)
            build.report.warn(
                f"{what} has no finite energy, so the energy and the stress under it will not "
                "converge as the order rises; spread it with LOADS ELEMENT",
                load.places[0],
            )
