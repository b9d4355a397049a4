"""Concrete beams and columns: from a command's words to the checks."""

from functools import partial

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.design.concrete import EDITION, beams, columns
from solvia_py.design.concrete.cages import Detailing, cages
from solvia_py.design.concrete.interaction import Outline, Surface
from solvia_py.design.concrete.materials import BAR_SIZES, Bar, Concrete, bar
from solvia_py.design.diagrams import Forces
from solvia_py.design.findings import Finding, unchecked
from solvia_py.output.table import Table
from solvia_py.plot.figure import Chart, Curve, Scale
from solvia_py.post.design.chain import Chain
from solvia_py.post.design.members import buckling, chains, enlist, strength
from solvia_py.post.design.recovery import Recovery
from solvia_py.post.design.schedule import Loads, Outcome, units_of
from solvia_py.post.session import Session


def materials(session: Session, command: Command) -> Concrete:
    units = units_of(session, command)
    fy = strength(command, "FY", units, 40, 80)
    fyt = strength(command, "FYT", units, 40, 80) if "FYT" in command else fy
    fc = strength(command, "FC", units, 2.5, 15)
    return Concrete(fc, fy, fyt, units, command.get("DISPLACED", True))


def deflection_gap(loads: Loads) -> list[Finding]:
    reason = "deflection with cracking and creep is not implemented"
    return [unchecked("DEFLECTION", reason, "9.5")] if loads.service else []


def _forces(chain: Chain, loads: Loads) -> list[Forces]:
    recovery = Recovery(chain)
    return [recovery.forces(case, loads.sustained.get(n)) for n, case in loads.strength.items()]


def define_beams(session: Session, command: Command) -> None:
    concrete, table = materials(session, command), command.table()
    stirrup = bar(command["STIRRUP"], concrete.units.inch)
    for row, number, chain in chains(session, command, table):
        chain.require_one_top()
        sizes = chain.section.dimensions.tolist()
        if chain.section.shape == "RECTANGULAR":
            bw, h, bf, hf = sizes[0], sizes[1], sizes[0], 0.0
        elif chain.section.shape == "T":
            bf, h, hf, bw = sizes[:4]
        else:
            raise chain.error("needs a RECTANGULAR or T section to be a concrete beam")
        if max(command["DTOP"], command["DBOTTOM"]) >= h / 2:
            raise chain.error(f"is {h:g} deep; DTOP and DBOTTOM must be under half of that")
        start, end = table["FACE1"][row], chain.length - table["FACE2"][row]
        if start >= end:
            raise chain.error(f"is {chain.length:g} long, and so has no span between its faces")
        beam = beams.Beam(
            concrete,
            bw,
            h,
            bf,
            hf,
            command["DTOP"],
            command["DBOTTOM"],
            command["LEGS"] * stirrup.area,
            start,
            end,
            command["SHEARATD"],
            command["RHOMAX"],
            command["FRAME"],
        )
        enlist(session, number, chain, partial(_beam, chain, beam))


def _beam(chain: Chain, beam: beams.Beam, loads: Loads) -> Outcome:
    forces = _forces(chain, loads)
    findings = beams.check(beam, forces)

    critical = np.concatenate([each.shear_y.critical(beam.start, beam.end) for each in forces])
    closest = beams.envelope(beam, forces, np.unique(critical)).spacing.min()

    def reinforcement(command: Command) -> Table:
        peaks = [each.distance for each in findings if each.name.startswith("STEEL")]
        x = np.sort(np.r_[np.linspace(beam.start, beam.end, command["STATIONS"]), peaks])
        x = x[np.r_[True, np.diff(x) > 1e-6 * chain.length]]
        x[[0, -1]] = beam.start, beam.end
        needs = beams.envelope(beam, forces, x)
        moment = max(needs.hogging.max(), needs.sagging.max())
        listed = {
            "DISTANCE": x,
            "MUTOP": needs.hogging * (needs.hogging > 1e-8 * moment),
            "MUBOTTOM": needs.sagging * (needs.sagging > 1e-8 * moment),
            "ASTOP": needs.top,
            "ASBOTTOM": needs.bottom,
            "VU": needs.shear * (needs.shear > 1e-8 * moment / chain.length),
            "PHIVC": needs.phiVc,
            "SPACING": np.where(np.isfinite(needs.spacing), needs.spacing, np.nan),
        }
        return Table("Steel that beams need", listed)

    name = f"{beam.bw:g}x{beam.h:g}" + f" T {beam.bf:g}x{beam.hf:g}" * bool(beam.hf)
    remarks = [each.remark for each in findings if each.remark and each.ratio <= 1]
    remarks.append(f"stirrups at {closest:.4g}" if np.isfinite(closest) else "no stirrups")
    remark = "; ".join(remarks)
    found = findings + deflection_gap(loads)
    return Outcome(EDITION, name, found, chain.block.keys, remark, reinforcement)


def _sizes(command: Command, inch: float) -> list[Bar]:
    names = list(BAR_SIZES)
    first, last = command["BAR"], command.get("LARGEST", command["BAR"])
    if first.isdigit() != last.isdigit() or names.index(last) < names.index(first):
        raise command.error("LARGEST must be of the series of BAR, and no smaller", "LARGEST")
    return [bar(name, inch) for name in names[names.index(first) : names.index(last) + 1]]


def _detailing(command: Command, chain: Chain, is_round: bool, inch: float) -> Detailing:
    sizes = _sizes(command, inch)
    heavy = sizes[-1].diameter > 1.28 * inch  # 7.10.5.1
    usual = ("3", "4") if command["BAR"].isdigit() else ("10MM", "16MM")
    tie = bar(command.get("TIE", usual[heavy]), inch)
    if tie.diameter < (0.47 if heavy else 0.37) * inch:
        raise command.error(f"these bars need a TIE of {usual[heavy]} or more (7.10.5.1)", "TIE")
    counts = tuple(command.given("NBARS", "NX", "NY").values())
    if set(command.given("NBARS", "NX", "NY")) not in (
        set(),
        {"NBARS"} if is_round else {"NX", "NY"},
    ):
        raise chain.error("takes NBARS= if it is round, and else both NX= and NY=")
    if command["SPIRAL"] and not is_round:
        raise chain.error("is not round, so it cannot have a SPIRAL")
    equal = not is_round and command["EQUALFACES"]
    return Detailing(
        sizes, tie, command["COVER"], command["SPIRAL"], equal, counts, command["RHOMAX"]
    )


def define_columns(session: Session, command: Command) -> None:
    concrete = materials(session, command)
    surfaces: dict[Outline, list[Surface]] = {}  # columns of one size share the work on them
    for _, number, chain in chains(session, command, command.table()):
        sizes = chain.section.dimensions.tolist()
        if chain.section.shape not in ("RECTANGULAR", "CIRCULARSOLID"):
            raise chain.error("needs a RECTANGULAR or CIRCULARSOLID section to be a column")
        is_round = chain.section.shape == "CIRCULARSOLID"
        outline = Outline(sizes[0], sizes[0 if is_round else 1], is_round)
        detailing = _detailing(command, chain, is_round, concrete.units.inch)
        if outline not in surfaces:
            fitting = cages(outline, detailing, concrete.units.inch)
            surfaces[outline] = [Surface(outline, c, concrete, detailing.spiral) for c in fitting]
        if not surfaces[outline]:
            raise chain.error(
                f"has no room for such bars with 1 to {100 * detailing.most_steel:g} percent of "
                "steel (7.6.3, 10.9); change BAR, their number or COVER"
            )
        held = buckling(command, "X", chain), buckling(command, "Y", chain)
        free = command["CANTILEVER"] or chain.free_end is not None
        column = columns.Column(concrete, outline, detailing, *held, command["FRAME"], free)
        design = partial(_column, number, chain, column, surfaces[outline])
        enlist(session, number, chain, design)


def _column(
    number: int, chain: Chain, column: columns.Column, choices: list[Surface], loads: Loads
) -> Outcome:
    design = columns.design(column, choices, _forces(chain, loads))
    cage, outline = design.surface.cage, column.outline
    size = f"round {outline.width:g}" if outline.round else f"{outline.width:g}x{outline.depth:g}"
    binding = f"{'spiral' if column.detailing.spiral else 'ties'} {column.detailing.tie.name}"
    listed = {
        "BARS": str(cage),
        "LAYOUT": cage.layout,
        "AST": cage.area,
        "RHO": cage.area / outline.area,
        "TIES": column.detailing.tie.name,
        "PHIVC": design.phiVc,
        "SPACING": design.spacing,
    }
    return Outcome(
        EDITION,
        size,
        design.findings + deflection_gap(loads),
        chain.block.keys,
        f"{cage}, {cage.layout}; {binding} at {design.spacing:.4g}",
        lambda _: Table("Bars of columns", listed),
        partial(_interaction, f"Member {number}: {size}, {cage}; {EDITION} 10.2", design),
    )


def _interaction(title: str, design: columns.Design) -> Chart:
    surface = design.surface
    directions = {"about x": np.array([1, 0])}
    worst = design.loads[surface.ratios(design.loads).argmax()]
    if not surface.outline.round:
        directions["about y"] = np.array([0, 1])
        if np.abs(worst[1:]).min() > 1e-3 * np.abs(worst[1:]).max():
            directions["as the worst load bends it"] = worst[1:]
    diagrams = {label: surface.diagram(each) for label, each in directions.items()}
    curves = [Curve(each[:, 0], each[:, 1], label) for label, each in diagrams.items()]
    moments = np.hypot(design.loads[:, 1], design.loads[:, 2])
    curves.append(Curve(moments, design.loads[:, 0], "combinations", symbol=1, line=False))
    return Chart(title, curves, Scale("Design moment", low=0), Scale("Design thrust"))
