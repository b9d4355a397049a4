"""Listings of energy and power flow."""

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Flag
from solvia_py.deck.languages import POST
from solvia_py.model.mesh import Zone
from solvia_py.output.table import Table
from solvia_py.post.commands.listings.element_results import SELECTIONS
from solvia_py.post.commands.listings.node_results import SUMMATIONS
from solvia_py.post.responses import State
from solvia_py.post.session import Session
from solvia_py.post.views.view import COMMON_VIEWS, Chosen, View

_FLOWS = ("P-ACTIVE", "P-REACTIVE")
_COLUMNS = (*_FLOWS, "ENERGY", "DISSIPATED-POWER", *(f"{f}-{a}" for f in _FLOWS for a in "XYZ"))
_TOTALS = ("ENERGY", "KINETIC-ENERGY", "DISSIPATED-POWER", *_FLOWS)


def _power_views(chosen: Chosen) -> list[View]:
    if not chosen.session.series("harmonic"):
        return []
    from solvia_py.post.dynamics import power

    def values(state: State) -> np.ndarray:
        motion, model = power.solved_motion(state)
        block = model.blocks[chosen.block_index].take(chosen.rows)
        found, (_, sizes) = power.balance(motion, model, block), power.extent(block, model)
        vectors, flow = power.flow(block, model, found.nodal)
        densities = (found.strain / sizes, found.dissipated / sizes)
        return np.c_[flow.real, flow.imag, *densities, vectors.real, vectors.imag][:, None]

    def centres() -> np.ndarray:
        return power.extent(chosen.block, chosen.session.model)[0][:, None]

    return [View("POWERFLOW", _COLUMNS, values, np.array([1]), centres)]


def _totals(state: State, zone: Zone, groups: list[int]) -> np.ndarray:
    """A row of _TOTALS for each group, after one for what belongs to the nodes."""
    from solvia_py.post.dynamics import power

    motion, model = power.solved_motion(state)
    totals = np.zeros((1 + len(groups), len(_TOTALS)))
    speeds = np.abs(motion.amplitudes("nodes/VELOCITY")[zone.nodes])
    kinetic = (model.masses[zone.nodes] * speeds**2).sum() / 4
    fed = motion.amplitudes("nodes/POWER")[zone.nodes].sum()
    totals[0] = 0, kinetic, 2 * model.rayleigh[0] * kinetic, fed.real, fed.imag
    for block in model.blocks:
        if len(rows := np.flatnonzero(np.isin(block.keys, zone.elements))):
            found = power.balance(motion, model, block.take(rows))
            sums = np.sum([found.strain, found.kinetic, found.dissipated], axis=1)
            totals[1 + groups.index(block.group), :3] += sums
    return totals


def _energy(session: Session, command: Command) -> Table:
    zone = session.zone(command["ZONENAME"], command.place_of("ZONENAME"))
    groups, responses = np.unique(zone.elements >> 32).tolist(), session.responses(command)
    values = np.array(
        [each.evaluate(lambda state: _totals(state, zone, groups)) for each in responses.values()]
    )
    labels = {"TIME": np.array(list(responses))[:, None]}
    if command["DETAILS"]:
        labels["GROUP"] = np.array([0, *groups])
    else:
        values = values.sum(axis=1, keepdims=True)
    sizes = np.abs(values).max(axis=(0, 1))
    scales = dict(zip(_TOTALS, [sizes[:2].max()] * 2 + [sizes[2:].max()] * 3, strict=True))
    columns = dict(zip(_TOTALS, np.moveaxis(values, 2, 0), strict=True))
    return Table("Energy and power, averaged over a cycle", labels | columns, scales)


@POST.extend(
    "SUMMATION",
    Flag("DETAILS", "with KIND=ENERGY, a row for each group; group 0 is point masses and loads"),
)
def details(session: Session, command: Command) -> None:
    """The energy listing reads it; with any other kind it is reported as having no effect."""


COMMON_VIEWS.append(_power_views)
SELECTIONS["POWERFLOW"] = ("POWERFLOW",)
SUMMATIONS["ENERGY"] = _energy
