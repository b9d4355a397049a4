"""The loads for design, and the listings of its results."""

from collections.abc import Iterable, Mapping
from functools import partial
from math import isnan
from typing import Any

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Integer, Real
from solvia_py.deck.languages import POST
from solvia_py.deck.layouts import Layout
from solvia_py.design.findings import FAILS, NOT_CHECKED, Finding, governing
from solvia_py.diagnostics import InputError, listing
from solvia_py.output.table import Table, stacked
from solvia_py.post.design.cases import Case
from solvia_py.post.design.schedule import SLAB_STEEL, Schedule, outcomes, units_of
from solvia_py.post.pictures.registry import CONTOUR_TITLES, ELEMENT_VALUES
from solvia_py.post.responses import Response, State
from solvia_py.post.session import RESPONSETYPE, Session
from solvia_py.shared.plots import SUBFRAME, show

MEMBER = Integer("MEMBER", "one member only", None)
_COMBINATION = Real("COMBINATION", "a CASE-COMBINATION; where there is none, a TIME of the deck")


def _chosen(session: Session, command: Command, time: float, place: int) -> tuple[float, Response]:
    from solvia_py.post.commands.listings.combinations import Combinations

    usual = "CASECOMBINATION" if session.topic(Combinations) else "TIMERESULTS"
    kind = command.get("RESPONSETYPE", session.response_type) or usual
    session.topic(Schedule).outcomes.clear()
    return session.response_at(kind, time, place)


def _case(session: Session, command: Command, time: float, place: int) -> Case:
    return Case(session, *_chosen(session, command, time, place), place)


@POST.command(
    "DESIGN-LOADS STRENGTH",
    "Add factored combinations for design. Each is checked by itself, with forces that occur "
    "together, so an envelope is refused. For steel, a sum of cases and MODAL combinations will "
    "do: each force of the spectrum then acts whichever way is worse.",
    RESPONSETYPE,
    rows=Layout(_COMBINATION, flat=True),
    default=True,
)
def strength_loads(session: Session, command: Command) -> None:
    from solvia_py.post.design import earthquakes

    table, loads = command.table(), session.topic(Schedule).loads
    for time, place in zip(table["COMBINATION"], table.places, strict=True):
        number, response = _chosen(session, command, time, place)
        static, shaking = earthquakes.split(response)
        if isinstance(static, State) and not static.terms:
            raise InputError("a spectrum does not act alone; add the gravity cases to it", place)
        case = Case(session, number, static, place)
        if loads.strength.setdefault(case.number, case) is not case:
            raise InputError(f"combination {time:g} is a design load already", place)
        if shaking:
            loads.shaking[number] = shaking
        elif case.is_one_of_several_cases:
            session.report.note(f"load case {time:g} is taken alone, as already factored", place)


@POST.command(
    "DESIGN-LOADS SUSTAINED",
    "The lasting part of factored combinations, for the creep of slender concrete columns. "
    "Without it, the whole load is taken to last.",
    RESPONSETYPE,
    rows=Layout(_COMBINATION, Real("PART", "the combination that holds that part, factored")),
)
def sustained_loads(session: Session, command: Command) -> None:
    table, loads = command.table(), session.topic(Schedule).loads
    for time, part, place in zip(table["COMBINATION"], table["PART"], table.places, strict=True):
        if time not in loads.strength and not session.is_excused("DESIGN-LOADS", None):
            raise InputError(f"name combination {time:g} in DESIGN-LOADS STRENGTH first", place)
        loads.sustained[time] = _case(session, command, part, place)


@POST.command(
    "DESIGN-LOADS DEFLECTION",
    "Add service combinations, under which steel members may deflect by their length over LIMIT.",
    RESPONSETYPE,
    rows=Layout(_COMBINATION, Real("LIMIT", "such as 360", least=50)),
)
def service_loads(session: Session, command: Command) -> None:
    table = command.table()
    for time, limit, place in zip(table["COMBINATION"], table["LIMIT"], table.places, strict=True):
        session.topic(Schedule).loads.service.append((_case(session, command, time, place), limit))


def _table(title: str, rows: Iterable[Mapping[str, Any]]) -> Table:
    rows = list(rows)
    return Table(title, {name: [row[name] for row in rows] for name in rows[0]})


def _verdict(finding: Finding) -> dict[str, Any]:
    return {
        "STATUS": finding.status,
        "RATIO": finding.ratio,
        "CHECK": finding.name,
        "COMBINATION": finding.combination,
    }


@POST.command(
    "DESIGN SUMMARY",
    "List the check that governs each member. A member with a limit state outside the implemented "
    "clauses is NOT CHECKED, and has no ratio, unless it FAILS anyway.",
    MEMBER,
    default=True,
)
def summary(session: Session, command: Command) -> Table:
    rows = []
    for number, each in outcomes(session, command).items():
        worst = governing(each.findings)
        own = worst.remark if worst.remark not in each.remark else ""
        rows.append(
            {"MEMBER": number, "SECTION": each.section}
            | _verdict(worst)
            | {"CODE": each.code, "CLAUSE": worst.clause}
            | {"REMARK": "; ".join(filter(None, (own, each.remark)))}
        )
    for status in (FAILS, NOT_CHECKED):
        if numbers := [row["MEMBER"] for row in rows if row["STATUS"] == status]:
            session.report.note(f"{status}: member {listing(numbers)}", command.place)
    return _table(f"Design summary, in {units_of(session, command)}", rows)


@POST.command("DESIGN CHECKS", "List each limit state, under its worst combination.", MEMBER)
def checks(session: Session, command: Command) -> Table:
    rows = [
        {"MEMBER": number, "SECTION": each.section}
        | _verdict(found)
        | {"DISTANCE": round(found.distance, 6), "DEMAND": found.demand, "CAPACITY": found.capacity}
        | {"CODE": each.code, "CLAUSE": found.clause, "REMARK": found.remark}
        for number, each in outcomes(session, command).items()
        for found in each.findings
    ]
    return _table(f"Design checks, in {units_of(session, command)}", rows)


@POST.command(
    "DESIGN SHEET",
    "List the calculation of each limit state step by step, under its worst combination.",
    MEMBER,
)
def sheets(session: Session, command: Command) -> list[Table]:
    tables = []
    for number, each in outcomes(session, command).items():
        for found in each.findings:
            lines = found.sheet.lines() if found.sheet else []
            steps = [(s.symbol, s.value, s.clause, s.formula, numbers) for s, numbers in lines]
            steps = steps or [("ratio", found.ratio, found.clause, f"[{found.remark}]", "")]
            names = ("SYMBOL", "RESULT", "CLAUSE", "FORMULA", "NUMBERS")
            under = "" if isnan(found.combination) else f", combination {found.combination:g}"
            title = (
                f"Member {number}, {each.section}: {found.name} {found.status}{under}; "
                f"{each.code} {found.clause}, in {units_of(session, command)}"
            )
            labels = {"MEMBER": number, "CHECK": found.name}
            tables.append(_table(title, (labels | dict(zip(names, s, strict=True)) for s in steps)))
    return tables


@POST.command(
    "DESIGN REINFORCEMENT",
    "List the steel of concrete members: along beams, in columns, and at the nodes of slabs.",
    MEMBER,
    Integer(
        "STATIONS",
        "sections from face to face of a beam, besides its peaks",
        11,
        least=2,
        most=1001,
    ),
)
def reinforcement(session: Session, command: Command) -> list[Table]:
    tables = []
    for number, each in outcomes(session, command).items():
        if each.reinforcement:
            own, status = each.reinforcement(command), governing(each.findings).status
            title = f"{own.title}; {each.code}, in {units_of(session, command)}"
            tables.append(Table(title, {"MEMBER": number, **own.columns, "STATUS": status}))
    if not tables:
        raise command.error("only concrete members have reinforcement")
    return stacked(tables)


@POST.command(
    "DESIGN INTERACTION",
    "Plot each concrete column's interaction diagram, with the worst load of each combination.",
    MEMBER,
    SUBFRAME,
)
def interaction(session: Session, command: Command) -> None:
    charts = [each.interaction for each in outcomes(session, command).values() if each.interaction]
    if not charts:
        raise command.error("only CONCRETE-COLUMNS have an interaction diagram")
    if len(charts) > 1 and "SUBFRAME" in command:
        raise command.error(
            "for several columns on a page, put a SUBFRAME command first", "SUBFRAME"
        )
    for chart in charts:
        show(session, command, chart())


TITLES = {
    "UTILISATION": "Utilisation in design",
    **{
        name: f"{name[2:-1].capitalize()} steel along {name[-1].lower()}, per width; ACI 318-02"
        for name in SLAB_STEEL
    },
}


def _contour(name: str, session: Session, command: Command) -> tuple[np.ndarray, np.ndarray]:
    """For MESH. A member that is NOT CHECKED has no utilisation, and so gets no colour."""
    keys, values = [], []
    for each in outcomes(session, command).values():
        worst = governing(each.findings)
        own = each.contours or {"UTILISATION": np.full(len(each.elements), worst.ratio)}
        if name in own and not (name == "UTILISATION" and worst.status == NOT_CHECKED):
            keys.append(each.elements)
            values.append(own[name])
    if not keys:
        raise command.error(f"no designed member has a value of {name}; see DESIGN", "CONTOUR")
    # An element of two members shows the greater value.
    order = np.argsort(-np.concatenate(values), kind="stable")
    return np.concatenate(keys)[order], np.concatenate(values)[order]


CONTOUR_TITLES.update(TITLES)
ELEMENT_VALUES.update({name: partial(_contour, name) for name in TITLES})
