"""What a deck says of heat conduction, and the request that is made of it."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.diagnostics import AlreadyReported, InputError, listing
from solvia_py.model.cells import CELLS
from solvia_py.model.heat import (
    ConductionData,
    Conductor,
    Extent,
    Film,
    FixedTemperatures,
    HeatSource,
)
from solvia_py.model.mesh import Block, find_numbers
from solvia_py.model.records import take_rows
from solvia_py.pre.builder import Builder
from solvia_py.pre.drafts.conductors import ThermalMaterials


class Surface(NamedTuple):
    """Sides or nodes through which heat passes, as one command chose them."""

    keys: np.ndarray  # (entry,) equal for the same side or node
    places: np.ndarray
    extent: Extent
    values: np.ndarray  # (entry, node)


class HeatDraft:
    def __init__(self) -> None:
        self.places: list[int] = []  # of the commands that need SOLVIA-TEMP
        self.solve_place = 0
        self.options: dict[str, Any] = {}  # of T-ANALYSIS
        self.options_place = 0
        self.mode_count = 0
        self.films: list[tuple[Surface, Film]] = []
        self.environments: list[tuple[Surface, int]] = []  # with their time functions
        self.sources: list[HeatSource] = []
        self.fixed: list[FixedTemperatures] = []
        self.initial: list[FixedTemperatures] = []
        self.uniform_initial: float | None = None
        self.initial_place = 0


def draft_of(build: Builder, command: Command) -> HeatDraft:
    draft = build.topic(HeatDraft)
    draft.places.append(command.place)
    return draft


def conduction_block(build: Builder, block: Block) -> Block:
    """The same elements, as conductors."""
    group, number = build.groups[block.group], block.material.number if block.material else 0
    material = build.topic(ThermalMaterials).conductor(build, group, number)
    count, dimension = len(block), CELLS[block.cell].dimension
    if dimension == 1:
        data = ConductionData(
            kind="LINE",
            normal=0,
            order=1,
            order_across=1,
            incompatible=False,
            interpolates_pressure=False,
            lists_nodes=False,
            reference="GLOBAL",
            thickness=block.data.area,
            axes=np.zeros((count, 0)),
            system=None,
            on_surface=False,
            angle=np.zeros(count),
            temperature=np.zeros((count, 0)),
        )
    else:
        data = ConductionData(**vars(block.data))
        if block.cell == "quad8" and not group.options["INT"]:
            # As in SOLVIA. The conductance keeps its full rank, and the flux is best there.
            data = replace(data, order=2)
    _check_conductivities(material, dimension, group.number)
    return replace(block, family="conduction", material=material, data=data)


def _check_conductivities(material: Conductor, dimension: int, group: int) -> None:
    missing = np.isnan(material.conductivities[:dimension])
    if missing.any():
        names = listing(f"K{'ABC'[axis]}=" for axis in np.flatnonzero(missing))
        text = f"T-MATERIAL {material.number} needs {names} for the elements of group {group}"
        raise InputError(text, material.place)


def environment_sources(build: Builder, draft: HeatDraft) -> list[HeatSource]:
    """Each environment, times the coefficient of the film that it acts through."""
    _refuse_repeats([each for each, _ in draft.films], "a boundary of convection")
    for function in {function for _, function in draft.environments}:
        own = [each for each, other in draft.environments if other == function]
        _refuse_repeats(own, "an environment with this time function")
    sources = []
    for surface, function in draft.environments:
        matched = np.zeros(len(surface.keys), bool)
        for boundary, film in draft.films:
            rows = find_numbers(boundary.keys, surface.keys)
            if (found := rows >= 0).any():
                extent, values = take_rows(film.extent, rows[found]), surface.values[found]
                places = surface.places[found]
                sources.append(
                    HeatSource(0, function, places, extent, film.coefficient * values, True)
                )
            matched |= found
        if not matched.all():
            if build.is_excused("T-BOUNDARIES", None):
                raise AlreadyReported
            text = "this environment reaches a side or node without convection; add T-BOUNDARIES"
            raise InputError(text, surface.places[~matched][0])
    given = np.concatenate([np.zeros(0, int), *(each.keys for each, _ in draft.environments)])
    bare = [p for each, _ in draft.films for p in each.places[~np.isin(each.keys, given)][:1]]
    if bare and (sources or draft.sources or draft.fixed or draft.options or not draft.mode_count):
        text = "no T-LOADS ENVIRONMENT reaches this boundary, so its environment is at 0 degrees"
        build.report.warn(text, bare[0])
    return sources


def _refuse_repeats(surfaces: list[Surface], what: str) -> None:
    if surfaces:
        keys = np.concatenate([each.keys for each in surfaces])
        places = np.concatenate([each.places for each in surfaces])
        for place in np.delete(places, np.unique(keys, return_index=True)[1])[:1]:
            raise InputError(f"a side or node of this row already has {what}", place)
