"""From a deck that has been read whole to its Model: the last checks, and the plan of analyses."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from solvia_py.model.loads import Load
from solvia_py.model.model import Model
from solvia_py.model.records import join_rows
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.analyses import (
    analysis,
    damping,
    fourier,
    harmonic,
    heat,
    p_method,
    stability,
    substructures,
    symmetry,
    time_history,
)
from solvia_py.pre.commands.geometry import cracks, imports, patches
from solvia_py.pre.commands.groups import continua, fluids, shells
from solvia_py.pre.commands.loading import loads, submodels
from solvia_py.pre.commands.properties import laminates, piezo
from solvia_py.pre.commands.restraints import supports

# In this order, since each step may replace or refuse what those before it have asked for.
STEPS: tuple[Callable[[Builder], None], ...] = (
    fourier.gather_loads,
    # Which analyses take the loads.
    analysis.check_cases,
    harmonic.plan_response,
    heat.plan_heat,
    time_history.plan_history,
    analysis.plan_statics,
    # What the loads and analyses mean for the elements.
    loads.refuse_weightless_gravity,
    laminates.refuse_stale_layers,
    continua.fix_temperatures,
    cracks.refuse_later_elements,
    damping.warn_of_idle_damping,
    fluids.contain_liquids,
    # Analyses that take the place of the plain ones.
    stability.plan_stability,
    fourier.plan_harmonics,
    heat.put_heat_first,
    piezo.plan_field,
    # Slips that would give plausible numbers.
    imports.warn_of_unused_cells,
    patches.warn_of_overlays,
    patches.check_seams,
    shells.check_shells,
    supports.warn_of_idle_supports,
    submodels.check_cases,
    # Methods that recast the unknowns.
    substructures.plan_guyan,
    substructures.plan_condensation,
    symmetry.plan_sectors,
    p_method.convert_model,
)


def finished_model(build: Builder) -> Model:
    """Stops, with all errors shown, if there are any."""
    report = build.report
    if not report.status and not build.blocks and not build.masses.any():
        report.error("the deck defines no elements; see 'fea help EGROUP'")
    for step in STEPS:
        with report.collecting():
            step(build)
    with report.collecting():
        supports, constraints = build.restraints.finish(build.nodes, build.loads, report)
    report.stop_on_errors()
    return Model(
        heading=build.heading,
        nodes=build.nodes,
        blocks=tuple(build.blocks),
        masses=build.masses,
        supports=supports,
        constraints=constraints,
        loads=_joined(build.loads),
        time_functions=build.time_functions,
        analyses=tuple(build.requests.values()),
        lumped_mass=build.lumped_mass,
        solvia99=build.solvia99,
        zones=build.zones,
        systems=build.systems,
        rayleigh=build.rayleigh,
        units=build.settings.get("units"),
    )


def _joined(given: Iterable[Load]) -> tuple[Load, ...]:
    """One record for all loads that differ only in their arrays."""
    alike: dict[tuple[Any, ...], list[Load]] = {}
    for load in given:
        parts = (v.shape[1:] if isinstance(v, np.ndarray) else v for v in vars(load).values())
        alike.setdefault((type(load), *parts), []).append(load)
    return tuple(join_rows(each) for each in alike.values())
