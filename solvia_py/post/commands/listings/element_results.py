"""Listings of results in elements."""

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Integer, Name
from solvia_py.deck.languages import POST
from solvia_py.diagnostics import listing
from solvia_py.output.table import Table, stacked
from solvia_py.post.commands.listings.node_results import ZONE
from solvia_py.post.extremes import EXTREME_OPTIONS, extremes, leading
from solvia_py.post.responses import Response
from solvia_py.post.round_off import element_yardstick, scales
from solvia_py.post.session import TIME_RANGE, Session
from solvia_py.post.views.tensors import LETTERS, Reference
from solvia_py.post.views.view import Chosen, View, choose, views_of

# For each SELECT=, the names of the views that answer it, best first. BASICS takes the first view.
SELECTIONS: dict[str, tuple[str, ...]] = {
    "BASICS": (),
    "FORCES": ("FORCES",),
    "STRESSES": ("STRESSES",),
    "S-EFFECTIVE": ("S-EFFECTIVE", "STRESSES"),
    "DEFLECTIONS": ("DEFLECTIONS",),
    "STRAINS": ("STRAINS",),
    "E-EFFECTIVE": ("E-EFFECTIVE",),
    "NODAL-FORCES": ("NODAL-FORCES",),
}
SELECT = Choice("SELECT", SELECTIONS, "BASICS is what each group's RESULTS= asks for", "BASICS")
KIND = Name("KIND", "one result only, such as MS or MISES", None)
SYSTEM = Integer("SYSTEM", "give tensors in this system; curved axes are 1, 2, 3", None, least=0)
_LABELS = ("TIME", "GROUP", "ELEMENT", "POINT")


def selected(chosen: Chosen) -> View | None:
    views, kind = views_of(chosen), chosen.command["KIND"]
    if names := SELECTIONS[chosen.command["SELECT"]]:
        views = [view for name in names for view in views if view.name == name]
    return next((view for view in views if not kind or kind in view.columns), None)


def _tables(
    session: Session, command: Command, responses: dict[float, Response], thinned: bool = False
) -> list[tuple[Chosen, View, Table]]:
    """If `thinned`, they keep only the times that can hold an extreme."""
    zone = session.zone(command["ZONENAME"], command.place_of("ZONENAME"))
    if not len(zone.elements):
        raise command.error(f"zone {command['ZONENAME']} holds no elements", "ZONENAME")
    found, offered = [], []
    yardstick = element_yardstick(session, responses)
    for _, chosen in choose(session, command, zone.elements):
        if (view := selected(chosen)) is None:
            offered += views_of(chosen)
            continue
        kept = leading(responses, view.values, command) if thinned else responses
        values = np.array([response.evaluate(view.values) for response in kept.values()])
        view.warn_of_inertia(chosen, kept.values(), values)
        names = [command["KIND"]] if command["KIND"] else view.columns
        block, sample = chosen.block, selected(chosen._replace(rows=chosen.rows[:1])) or view
        sizes = scales(session, view.columns, values, yardstick(sample.values, len(view.columns)))
        labels = (
            np.array(list(kept))[:, None, None],
            block.group,
            block.numbers[:, None],
            view.points,
        )
        columns = dict(zip(_LABELS, labels, strict=True))
        columns |= {name: values[..., view.columns.index(name)] for name in names}
        title = session.title(f"Element {view.name.lower()}", command)
        found.append(
            (chosen, view, Table(title, {**columns, **view.labels()}, {n: sizes[n] for n in names}))
        )
    if not found:
        kinds = listing(dict.fromkeys(name for view in offered for name in view.columns), 40)
        raise command.error(f"these elements have no such results; they have {kinds}")
    if offered:
        session.report.note("elements that have no such results are left out", command.place)
    return found


@POST.command(
    "ELIST",
    "List results in elements; groups with different results get a table each. POINT 1 and 2 are "
    "the ends of a beam, and its other STATIONS follow.",
    ZONE,
    SELECT,
    KIND,
    *TIME_RANGE,
    SYSTEM,
)
def element_list(session: Session, command: Command) -> list[Table]:
    tables = [table for _, _, table in _tables(session, command, session.responses(command))]
    return [each.sorted_by(*_LABELS) for each in stacked(tables)]


@POST.command(
    "EMAX",
    "List the extreme values of each result in elements, over the chosen times. POINT 0 lies "
    "between the stations or stress points of a beam, at DISTANCE from its first node.",
    ZONE,
    SELECT,
    KIND,
    *EXTREME_OPTIONS,
    *TIME_RANGE,
    SYSTEM,
)
def element_extremes(session: Session, command: Command) -> list[Table]:
    from solvia_py.post.hidden_peaks import between_points

    responses = session.responses(command)
    found = _tables(session, command, responses, thinned=True)
    inner = [table for each in found for table in between_points(*each, responses)]
    singles = [
        Table(
            table.title,
            {n: table[n] for n in (*_labels_of(table), name)}
            | ({"DISTANCE": table.columns.get("DISTANCE", np.nan)} if inner else {}),
            {name: scale},
        )
        for table in [table for _, _, table in found] + inner
        for name, scale in table.scales.items()
    ]
    tables = [each.sorted_by(*_LABELS) for each in stacked(singles)]
    return stacked([part for each in tables for part in extremes(each, command, _labels_of(each))])


def _labels_of(table: Table) -> list[str]:
    """The columns that say which point a row is."""
    return [name for name in (*_LABELS, "NODE", "LAYER", "SURFACE") if name in table.columns]


@POST.extend("ELINE", SYSTEM)
@POST.extend("EHISTORY", SYSTEM)
def read_by_the_views(session: Session, command: Command) -> None:
    """A view of tensors reads SYSTEM= from the command for itself."""


@POST.extend(
    "DATABASE", Choice("STRESSREFERENCE", LETTERS, "the axes that ELIST shows, in all groups", None)
)
def stress_reference(session: Session, command: Command) -> None:
    session.topic(Reference).name = command["STRESSREFERENCE"]
