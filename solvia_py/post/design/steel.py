"""Steel members: from a command's words to the checks."""

from functools import partial

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.design.catalogue import SteelShape, family, steel_shape
from solvia_py.design.steel import EDITION, member
from solvia_py.design.steel.axial import Connectors
from solvia_py.design.steel.demands import Criteria, demands, either_way
from solvia_py.design.steel.grade import Steel
from solvia_py.diagnostics import InputError
from solvia_py.post.design.chain import STRAIGHT, Chain
from solvia_py.post.design.members import buckling, chains, enlist, strength
from solvia_py.post.design.recovery import Recovery
from solvia_py.post.design.schedule import Loads, Outcome, units_of
from solvia_py.post.session import Session


def define(session: Session, command: Command) -> None:
    units, table = units_of(session, command), command.table()
    yielding = strength(command, "FY", units, 24, 100)
    rupture = command["FU"] and strength(command, "FU", units, yielding / units.ksi, 130)
    steel = Steel(yielding, rupture, units.ksi)
    try:
        candidates = family(command["SELECT"], units.inch) if command["SELECT"] else []
    except InputError as error:
        raise command.error(error.text, "SELECT") from None
    for row, number, chain in chains(session, command, table):
        if not chain.section.name:
            raise chain.error("needs a catalogue shape; give its elements a SECTION n AISC")
        analysed = steel_shape(chain.section.name, units.inch)
        if any((each.xo or each.yo) and each.kind != analysed.kind for each in candidates):
            raise chain.error(f"is a {analysed.name}; analyse it with a shape of SELECT's kind")
        if analysed.yo:
            chain.require_one_top()
        if not 0.6 < getattr(chain.block.material, "modulus", 0) / steel.E < 1.1:
            text = f"E of member {number} is far from that of steel, {steel.E:.6g} in {units}"
            session.report.warn(text, chain.place)
        braces = table["BRACE"][row][table.given("BRACE")[row]]
        tip = -1 if command["CANTILEVER"] else chain.free_end
        criteria = _criteria(command, steel, chain, braces, tip is not None)
        design = partial(_design, chain, criteria, tip, analysed, candidates)
        enlist(session, number, chain, design, spectra=True)


def _criteria(
    command: Command, steel: Steel, chain: Chain, braces: np.ndarray, cantilever: bool
) -> Criteria:
    unbraced = command["LB"]
    if len(braces) and unbraced is not None:
        raise chain.error("has both LB= and braces in its row; give one or the other")
    if (braces >= chain.length * (1 - STRAIGHT)).any():
        raise chain.error(f"is {chain.length:g} long; its braces must lie between its ends")
    bays = chain.length / unbraced if unbraced else 0
    if 0 < round(bays) <= 100 and abs(bays / round(bays) - 1) < STRAIGHT:
        braces, unbraced = np.linspace(0, chain.length, round(bays) + 1)[1:-1], None
    spacing = command["CONNECTORS"]
    return Criteria(
        steel,
        chain.length,
        buckling(command, "X", chain),
        buckling(command, "Y", chain),
        buckling(command, "Z", chain),
        command["FRAME"],
        tuple(np.unique(braces).tolist()),
        unbraced,
        command["CB"],
        cantilever,
        command["NETAREA"],
        spacing and Connectors(spacing, command["SNUG"]),
    )


def _design(
    chain: Chain,
    criteria: Criteria,
    tip: int | None,
    analysed: SteelShape,
    candidates: list[SteelShape],
    loads: Loads,
) -> Outcome:
    recovery = Recovery(chain)
    required = [
        either_way(*recovery.shaken(case, loads.shaking[number]), criteria)
        if number in loads.shaking
        else demands(recovery.forces(case), criteria)
        for number, case in loads.strength.items()
    ]
    deflections = [recovery.deflection(case, limit, tip) for case, limit in loads.service]
    task = member.Task(criteria, required, deflections, analysed)
    shape, remark = analysed, ""
    if candidates and (lightest := member.lightest(candidates, task)):
        shape, remark = lightest, "the lightest that passes"
        if shape.name != analysed.name:
            remark += f" under the forces of {analysed.name}; analyse it again"
    elif candidates:
        remark = "no shape of SELECT passes, so this is the one analysed"
    return Outcome(EDITION, shape.name, member.check(shape, task), chain.block.keys, remark)
