"""Submodels: a finer mesh of a part, moved at its cut as a stored solution of the whole moves."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Directions, Integer, Name, Real, Text
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import report_each
from solvia_py.diagnostics import AlreadyReported, InputError, listing
from solvia_py.model.analyses import Analysis, Statics
from solvia_py.model.loads import ImposedDisplacements
from solvia_py.model.mesh import DIRECTIONS
from solvia_py.model.model import Model
from solvia_py.model.stability import CombinedStatics, NonlinearStatics
from solvia_py.output.table import Table
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.analyses.analysis import Plan
from solvia_py.pre.commands.loading.loads import FUNCTION, impose, timing
from solvia_py.pre.mesh.selection import INPUT, node_rows, select_nodes
from solvia_py.pre.reading import EarlierRuns
from solvia_py.store.database import Run, open_runs

if TYPE_CHECKING:
    from solvia_py.pre.mesh.cut_boundary import Samples

DISAGREEING = 0.02  # of the largest displacement on the cut


class _Cuts(dict[int, Table]):
    """By the place of the command."""


@PRE.command(
    "SUBMODEL",
    "Impose on nodes the displacements of a stored static solution at the same points. It belongs "
    "to the current load case, like LOADS DISPLACEMENTS.",
    *INPUT,
    Text("FILENAME", "its database; this one unless given, with DATABASE OPEN MODEL=NEW", None),
    Integer("RUN", "its run; the last before this model unless given", None),
    Real("TIME", "its load case or time; that of the current LCASE, or its only one", None),
    Name("COARSE-ZONE", "look only in this zone of the coarse model", None),
    Directions("DIRECTIONS", "in skew axes if any; all that the node has unless given", None),
    Real("GAP", "how far off it a node may lie; 0.1% of an element unless given", None, above=0),
    FUNCTION,
    rows=node_rows(),
    late=True,
)
def submodel(build: Builder, command: Command) -> None:
    from solvia_py.pre.mesh import cut_boundary

    nodes, table = select_nodes(build, command)
    nodes, first = np.unique(nodes, return_index=True)
    places, (coarse, motions) = table.places[first], _coarse_solution(build, command)
    keys, points = _coarse_elements(coarse, command), build.nodes.xyz[nodes]
    samples = cut_boundary.sample(coarse, motions, keys, points, command["GAP"])
    nearest = _nearest(build, samples, nodes, places)
    # Each direction comes from the nearest element that has it: a beam may lie on a membrane.
    values, known = np.zeros((len(nodes), 6)), np.zeros((len(nodes), 6), bool)
    order = np.argsort(-samples.distance, kind="stable")
    order = order[samples.distance[order] <= samples.allowed[order]]
    entries, directions = np.nonzero(samples.known[order])
    where = samples.points[order[entries]], directions
    values[where], known[where] = samples.motions[order[entries], directions], True
    least = 1.01 * samples.distance[nearest] + 1e-9 * coarse.nodes.size
    as_near = order[samples.distance[order] <= least[samples.points[order]]]
    _refuse_disagreement(build, samples, as_near, values, nodes, places)

    axes = build.restraints.node_axes(len(build.nodes))[nodes]
    values = (values.reshape(-1, 2, 3) @ axes.mT).reshape(-1, 6)
    rows, directions = np.nonzero(_imposed(build, command, coarse, nodes, known, places))
    unknowns = 6 * nodes[rows] + directions
    impose(build, timing(build, command), unknowns, values[rows, directions], places[rows])
    build.topic(_Cuts)[command.place] = Table(
        "Cut boundary",
        {
            "TIME": build.current_case or 1,
            "NODE": build.nodes.numbers[nodes],
            "GROUP": samples.keys[nearest] >> 32,
            "ELEMENT": samples.keys[nearest] % 2**32,
            "GAP": samples.distance[nearest],
        },
        {"GAP": coarse.nodes.size},
    )


@PRE.command(
    "LIST SUBMODEL",
    "List for each cut node the coarse element that moves it, and how far off that it lies.",
    late=True,
    order=1,
)
def list_submodel(build: Builder, command: Command) -> None:
    if not build.topic(_Cuts) and not build.is_excused("SUBMODEL", None):
        raise command.error("there is no SUBMODEL to list")
    build.listings += build.topic(_Cuts).values()


def _coarse_solution(build: Builder, command: Command) -> tuple[Model, np.ndarray]:
    earlier = build.topic(EarlierRuns)
    path, count = earlier.database, earlier.count
    if "FILENAME" in command:
        path = Path(command.folder, command["FILENAME"])
    if not path.is_file() and "FILENAME" in command:
        raise command.error(f"there is no database {path}; run the coarse model first", "FILENAME")
    is_own = path.resolve() == earlier.database.resolve()
    if is_own and not count:
        raise command.error(
            "SUBMODEL needs a coarse solution; start the deck with DATABASE OPEN MODEL=NEW, or "
            "name another database with FILENAME="
        )
    with open_runs(path) as stored:
        runs = stored[:count] if is_own else stored
        if (number := command.get("RUN", len(runs))) > len(runs):
            raise command.error(f"{path.name} has no earlier run {number}", "RUN")
        run = runs[number - 1]
        step = _step(build, command, run, f"run {number} of {path.name}")
        return run.model, run.series["static"].read("nodes/DISPLACEMENT", (step,))


def _is_nodal(request: Analysis) -> bool:
    return type(request) in (Statics, CombinedStatics, NonlinearStatics)


def _step(build: Builder, command: Command, run: Run, name: str) -> int:
    if "static" not in run.series or "nodes/DISPLACEMENT" not in run.series["static"]:
        raise command.error(f"{name} has no static solution; solve it, or choose another RUN")
    if run.model.supports.inner or not any(map(_is_nodal, run.model.analyses)):
        raise command.error(
            f"the nodes of {name} do not hold all of its motion, as with Fourier terms, the "
            "p-method or a fluid, so it cannot drive a submodel; use plain elements"
        )
    times = run.series["static"].times
    time = command.get("TIME", build.current_case or (times[0] if len(times) == 1 else np.nan))
    if not np.isclose(times, time, 1e-6, 0).any():
        known = listing((f"{each:g}" for each in times), last="or")
        raise command.error(f"choose a solution of {name} with TIME= {known}", "TIME")
    heading = f", '{run.model.heading}'" * bool(run.model.heading)
    build.report.note(f"the cut follows TIME {time:g} of {name}{heading}", command.place)
    if any(getattr(each, "inertia_relief", False) for each in run.model.analyses):
        text = f"the inertia forces of {name} do not act inside the submodel"
        build.report.warn(f"{text}; give them as loads, from LIST INERTIA-RELIEF", command.place)
    return int(np.argmin(np.abs(times - time)))


def _coarse_elements(coarse: Model, command: Command) -> np.ndarray:
    keys = np.concatenate([np.zeros(0, int), *(block.keys for block in coarse.blocks)])
    if name := command["COARSE-ZONE"]:
        zones = {f"EG{group}": keys[keys >> 32 == group] for group in np.unique(keys >> 32)}
        zones |= {key: zone.elements for key, zone in coarse.zones.items()}
        if name not in zones:
            text = f"the coarse model has no zone {name}; use {listing(zones, last='or')}"
            raise command.error(text, "COARSE-ZONE")
        keys = zones[name]
    if not len(keys):
        raise command.error("there are no coarse elements to look in", "COARSE-ZONE")
    return keys


def _nearest(
    build: Builder, samples: "Samples", nodes: np.ndarray, places: np.ndarray
) -> np.ndarray:
    """For each node its best sample."""
    far = samples.distance > samples.allowed
    order = np.lexsort((samples.distance, far, samples.points))
    found, first = np.unique(samples.points[order], return_index=True)
    gaps, outside = np.full(len(nodes), np.inf), np.ones(len(nodes), bool)
    gaps[found], outside[found] = samples.distance[order[first]], far[order[first]]

    def describe(row: int) -> str:
        by = f", by about {gaps[row]:.3g}" * bool(np.isfinite(gaps[row]))
        return (
            f"cut node {build.nodes.numbers[nodes[row]]} lies outside the coarse mesh{by}; move "
            "the cut (on a member, to a node), or allow for a curve or a thickness with GAP="
        )

    if report_each(build.report, outside, places, describe):
        raise AlreadyReported
    return order[first]


def _refuse_disagreement(
    build: Builder,
    samples: "Samples",
    near: np.ndarray,
    values: np.ndarray,
    nodes: np.ndarray,
    places: np.ndarray,
) -> None:
    """As on a crack or a sliding joint, where a point belongs to two parts."""
    points = samples.points[near]
    spread = np.abs((samples.motions[near] - values[points]) * samples.known[near])[:, :3]
    for row in points[spread.max(axis=1) > DISAGREEING * np.abs(samples.motions[near, :3]).max()]:
        raise InputError(
            f"cut node {build.nodes.numbers[nodes[row]]} lies on parts of the coarse model that "
            "move differently; choose one with COARSE-ZONE=",
            places[row],
        )


def _imposed(
    build: Builder,
    command: Command,
    coarse: Model,
    nodes: np.ndarray,
    known: np.ndarray,
    places: np.ndarray,
) -> np.ndarray:
    """(node, 6) in the nodes' own axes: the directions that their elements have."""
    from solvia_py.pre.mesh.cut_boundary import directions_of

    own, fine = np.zeros((len(build.nodes), 6), bool), replace(coarse, nodes=build.nodes)
    for block in build.blocks:
        own[block.nodes] |= directions_of(block, fine)
    own[~own.any(axis=1)] = True  # the master of a link
    own = own[nodes] & ~build.restraints.suppressed
    axes = build.restraints.node_axes(len(build.nodes))[nodes]

    def in_own_axes(marked: np.ndarray) -> np.ndarray:
        return (marked.reshape(-1, 2, 3) @ axes.mT**2).reshape(-1, 6) > 1e-12

    chosen = np.isin(range(6), command.get("DIRECTIONS", range(6)))
    for row, direction in np.argwhere(in_own_axes(own & ~known) & chosen)[:1]:
        raise InputError(
            f"the coarse elements at cut node {build.nodes.numbers[nodes[row]]} have no direction "
            f"{DIRECTIONS[direction]}; name those to impose with DIRECTIONS=",
            places[row],
        )
    if not (imposed := in_own_axes(own) & chosen).any():
        raise command.error("the cut nodes cannot move in these directions", "DIRECTIONS")
    return imposed


def check_cases(build: Builder) -> None:
    """Imposed directions are supports in every case and every analysis."""
    cuts = build.topic(_Cuts)
    if build.report.status or not cuts:
        return
    if build.restraints.inner:
        raise InputError("a submodel cannot hold a fluid; load its walls by pressure", min(cuts))
    driven = {each.case for each in build.loads if isinstance(each, ImposedDisplacements)}
    for case, place in build.topic(Plan).cases.items():
        if case not in driven:
            text = f"load case {case} has no SUBMODEL, so its cut is clamped; give it one"
            build.report.warn(text, place)
    for request in build.requests.values():
        if not request.module.endswith("statics"):
            text = f"the {request.title} analysis sees nothing beyond the cut"
            build.report.warn(f"{text}, so it is not that of the whole structure", min(cuts))
