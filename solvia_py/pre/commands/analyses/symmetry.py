"""Cyclic symmetry."""

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Integer
from solvia_py.deck.languages import PRE
from solvia_py.diagnostics import InputError
from solvia_py.model.analyses import Analysis, Frequencies
from solvia_py.model.harmonic import ComplexHarmonic
from solvia_py.model.histories import TimeHistory
from solvia_py.model.loads import BodyForce, NodalForces
from solvia_py.model.reduction import Condensation, CyclicFrequencies, Sector
from solvia_py.model.stability import NonlinearStatics
from solvia_py.model.systems import unit
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.analyses.substructures import is_linear_statics
from solvia_py.shared.general import vector, vector_fields

ALIGNED = 1e-6


class _Symmetry:
    def __init__(self) -> None:
        self.given: tuple[Sector, Command] | None = None


@PRE.command(
    "CYCLIC",
    "The mesh is one of several equal sectors round an axis. Its sides are found and tied, its "
    "loads repeat in every sector, and FREQUENCIES finds the modes of the whole.",
    Integer("SECTORS", "in the whole", least=2, most=10_000),
    *vector_fields("A{}", "AX, AY, AZ: the direction of the axis; Z unless given"),
    *vector_fields("{}", "X, Y, Z: a point on the axis"),
    Integer("HMIN", "for FREQUENCIES: the first harmonic index", 0, least=0),
    Integer("HMAX", "and the last; half of SECTORS unless given", None, least=0),
    late=True,
    order=2,
)
def cyclic(build: Builder, command: Command) -> None:
    from solvia_py.pre.mesh import sectors

    symmetry, count = build.topic(_Symmetry), command["SECTORS"]
    if symmetry.given:
        raise command.error("CYCLIC is given twice")
    if any(block.family == "fluid" for block in build.blocks):
        raise command.error("CYCLIC cannot tie a fluid; make the whole model with ROTATE")
    if not command["HMIN"] <= command.get("HMAX", count // 2) <= count // 2:
        raise command.error(f"HMIN and HMAX must lie in order from 0 to {count // 2}", "HMAX")
    axis, origin = vector(command, "A{}"), vector(command, "{}")
    axis = unit(axis if axis.any() else np.array([0.0, 0.0, 1.0]))
    if build.blocks and not build.report.error_count:
        sector = sectors.find_sector(build, count, axis, origin, command.place)
        sectors.tie_sides(build, sector)
        symmetry.given = sector, command


def plan_sectors(build: Builder) -> None:
    if build.report.status or not (given := build.topic(_Symmetry).given):
        return
    sector, command = given
    for request in build.requests.values():
        _check_analysis(build, request, sector)
    for load in build.loads:
        if isinstance(load, BodyForce):
            offset = (load.origin - sector.origin) * load.spin.any(axis=1, keepdims=True)
            for vectors, least in ((load.uniform, 0), (load.spin, 0), (offset, build.nodes.size)):
                _refuse_across(vectors, least, sector, load.places[0])
    _warn_of_both_sides(build, sector)
    if isinstance(modal := build.requests.get("frequencies"), Frequencies):
        harmonics = np.arange(command["HMIN"], command.get("HMAX", sector.count // 2) + 1)
        build.requests["frequencies"] = CyclicFrequencies(
            **vars(modal), sector=sector, harmonics=harmonics
        )
    else:
        for name in command.given("HMIN", "HMAX"):
            build.report.warn(f"{name} has no effect without FREQUENCIES", command.place_of(name))


def _warn_of_both_sides(build: Builder, sector: Sector) -> None:
    """The two sides are the same nodes of the whole, so what stands on both adds up."""
    carried = {("masses", 0): build.masses.sum(axis=1) > 0}
    for load in build.loads:
        if isinstance(load, NodalForces):
            loaded = carried.setdefault(("loads", load.case), np.zeros(len(build.nodes), bool))
            loaded[load.nodes[load.values.any(axis=1)]] = True
    for (what, _), has in carried.items():
        for pair in np.flatnonzero(has[sector.leading] & has[sector.trailing])[:1]:
            first, second = build.nodes.numbers[[sector.leading[pair], sector.trailing[pair]]]
            text = f"nodes {first} and {second} are one node of the whole, so their {what} add up"
            build.report.note(text, sector.place)


def _check_analysis(build: Builder, request: Analysis, sector: Sector) -> None:
    name = request.title
    if isinstance(request, TimeHistory):
        for motion in request.ground:
            _refuse_across(motion.acceleration[None], 0, sector, motion.place)
        if not request.superposition:
            return
        name = "mode superposition"
    elif isinstance(request, NonlinearStatics):
        if request.conditions.pdelta:
            text = "PDELTA on a sector cannot see instability that differs from sector to sector"
            build.report.warn(text, sector.place)
        return
    elif type(request) in (Frequencies, Condensation, ComplexHarmonic) or is_linear_statics(
        request
    ):
        return
    elif getattr(request, "inertia_relief", False):
        name = "inertia relief"
    raise InputError(
        f"the {name} analysis cannot honour CYCLIC; make the whole model with ROTATE", sector.place
    )


def _refuse_across(vectors: np.ndarray, least: float, sector: Sector, place: int) -> None:
    sizes = np.maximum(np.linalg.norm(vectors, axis=1), least)
    if (np.linalg.norm(np.cross(vectors, sector.axis), axis=1) > ALIGNED * sizes).any():
        raise InputError(
            "this load is not the same in every sector; with CYCLIC it must act along the axis, "
            "or spin about it",
            place,
        )
