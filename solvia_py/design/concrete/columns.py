"""Columns: the lightest cage of bars that carries every combination, and its ties."""

from collections.abc import Iterator, Sequence
from math import pi
from typing import NamedTuple

import numpy as np

from solvia_py.design.concrete.cages import Detailing
from solvia_py.design.concrete.interaction import Cage, Outline, Surface
from solvia_py.design.concrete.materials import Concrete
from solvia_py.design.concrete.shear import Stirrups, Web, shear_finding, stirrups, torsion_gap
from solvia_py.design.concrete.slenderness import Bending, magnified
from solvia_py.design.diagrams import Buckling, Forces
from solvia_py.design.findings import Finding, NotCovered, Sheet, unchecked, worst_of_each
from solvia_py.design.frames import Frame, stability_gap

NEGLIGIBLE = 1e-5  # of f'c Ag, or that times the depth: less is taken for none


class Column(NamedTuple):
    concrete: Concrete
    outline: Outline
    detailing: Detailing
    x: Buckling
    y: Buckling
    frame: Frame = None
    cantilever: bool = False


class Demand(NamedTuple):
    """Of one combination."""

    forces: Forces
    loads: np.ndarray  # (point, 3) P, Mx, My: along the column, then the magnified ones
    distances: np.ndarray  # NaN for the magnified ones
    sheet: Sheet
    faults: list[Finding]


class Design(NamedTuple):
    surface: Surface  # of the lightest cage that passes, or else of the heaviest
    findings: list[Finding]
    loads: np.ndarray  # (combination, 3) the worst of each
    spacing: float  # of the ties, for shear and for the bars that they hold
    phiVc: float  # where shear asks most


def design(column: Column, surfaces: Sequence[Surface], loads: Sequence[Forces]) -> Design:
    """`surfaces` are those of the cages to try, with the least steel first."""
    demands = [_demand(column, each) for each in loads]
    points = np.concatenate([each.loads for each in demands])
    worst = points[:1]
    for surface in surfaces:
        # The load that failed the last cage is the likeliest to fail this one.
        if points[:, 0].max() <= surface.cap and surface.ratios(worst)[0] <= 1:
            ratios = np.concatenate([surface.ratios(each.loads) for each in demands])
            if ratios.max() <= 1:
                break
            worst = points[[ratios.argmax()]]
    findings, governing, webs = [], [], []
    for each in demands:
        strength, load = _strength(surface, each)
        found = [*each.faults, strength]
        for name, x, shears, designs in _shears(column, surface.cage, each.forces):
            found.append(shear_finding(name, x, shears, designs))
            webs += designs
        findings += [finding._replace(combination=each.forces.combination) for finding in found]
        governing.append(load)
    closest = min(webs, key=lambda web: (web.spacing, web.phiVc))
    spacing = min(closest.spacing, _tie_spacing(column, surface.cage))
    tightest = column.detailing.tie.diameter + column.concrete.units.inch
    if column.detailing.spiral and spacing < tightest:
        remark = "the turns would be less than 1 in apart; give a larger TIE"
        findings.append(Finding("SPIRAL", "7.10.4.3", tightest, spacing, remark=remark))
    return Design(surface, worst_of_each(findings), np.array(governing), spacing, closest.phiVc)


def _demand(column: Column, forces: Forces) -> Demand:
    outline, concrete = column.outline, column.concrete
    x, sheet = forces.critical(steps=10), concrete.sheet(Ag=outline.area)
    loads = np.c_[-forces.axial(x), forces.moment_x(x), forces.moment_y(x)]
    compressed = bool(loads[:, 0].max() > NEGLIGIBLE * concrete.fc * outline.area)
    frame = "SWAY" if column.cantilever and compressed else column.frame
    faults, extra = [], []
    if gap := stability_gap(frame, compressed, forces.second_order):
        faults.append(unchecked("STABILITY", gap, "10.13"))
    perimeter = (outline.width + outline.depth) * (pi / 2 if outline.round else 2)
    torque = forces.torque.peak().size
    faults += torsion_gap(torque, loads[:, 0].min(), outline.area, perimeter, concrete)
    try:
        extra = _slender_loads(column, forces, sheet, faults) if compressed else []
    except NotCovered as gap:
        faults.append(unchecked("SLENDERNESS", gap.reason, gap.clause))
    distances = np.r_[x, np.full(len(extra), np.nan)]
    return Demand(forces, np.vstack([loads, *extra]), distances, sheet, faults)


def _slender_loads(
    column: Column, forces: Forces, sheet: Sheet, faults: list[Finding]
) -> list[tuple[float, float, float]]:
    thrust = sheet("Pu", forces.axial.peak(-1).size)
    if forces.sustained:
        lasting = sheet("Psus", forces.sustained.axial.peak(-1).size)
        beta_d = sheet("betad", min(1.0, lasting / thrust), "min(1, Psus / Pu)", "10.0")
    else:
        beta_d = sheet("betad", 1.0, "[no SUSTAINED part is given]", "10.0")
    none = NEGLIGIBLE * column.concrete.fc * column.outline.area * column.outline.depth
    moments, least, slender = [], [], False
    for axis, diagram, held in (("x", forces.moment_x, column.x), ("y", forces.moment_y, column.y)):
        peak = diagram.peak().size
        # End moments tell the curvature only if the ends are the braces, or their faces.
        whole = peak > none and 0.75 * forces.length <= held.length <= 1.0001 * forces.length
        bending = Bending(axis, held.effective, peak, diagram.end_ratio() if whole else None)
        found = magnified(thrust, beta_d, bending, column.outline, column.concrete, sheet)
        if found and thrust >= found.critical:
            remark = f"the thrust exceeds 0.75 Pc about {axis}"
            faults.append(
                Finding("BUCKLING", "10.12.3", thrust, found.critical, np.nan, sheet, remark)
            )
            return []
        slender = slender or bool(found)
        moments.append(found.moment if found else peak)
        least.append(found.least if found else 0.0)
    loads = [(thrust, moments[0], moments[1]), (thrust, least[0], 0.0), (thrust, 0.0, least[1])]
    return loads * slender


def _strength(surface: Surface, demand: Demand) -> tuple[Finding, np.ndarray]:
    ratios, cage = surface.ratios(demand.loads), surface.cage
    worst, sheet = int(ratios.argmax()), Sheet(demand.sheet.given)
    sheet.steps += demand.sheet.steps
    load, ratio = demand.loads[worst], float(ratios[worst])
    sheet("Ast", cage.area, f"[{cage}, {cage.layout}]", "10.9")
    solid = "(Ag - Ast)" if surface.concrete.displaced else "Ag"
    sheet("Po", surface.squash, f"0.85 * fc * {solid} + fy * Ast", "10.3.6")
    factors = f"{surface.cap / surface.phi / surface.squash:.2f} * {surface.phi}"
    sheet("phiPmax", surface.cap, f"{factors} * Po", "10.3.6")
    for symbol, value in zip(("P", "Mx", "My"), (load[0], *np.abs(load[1:])), strict=True):
        sheet(symbol, value, "[the worst load]")
        sheet(
            f"phi{symbol}n", value / (ratio or 1), "[strength at its eccentricity]", "10.2, 9.3.2"
        )
    clause = "10.3.6" if ratio <= load[0] / surface.cap else "10.2"
    clause += ", 10.12.3" * bool(np.isnan(demand.distances[worst]))
    sheet("ratio", ratio, "[load over strength]", clause)
    remark = f"{cage}, {cage.layout}"
    return Finding(
        "AXIAL-FLEXURE", clause, ratio, 1.0, demand.distances[worst], sheet, remark
    ), load


def _shears(
    column: Column, cage: Cage, forces: Forces
) -> Iterator[tuple[str, np.ndarray, np.ndarray, list[Stirrups]]]:
    outline, detailing = column.outline, column.detailing
    x, inset = forces.critical(steps=4), detailing.inset(cage.bar)
    along_x, along_y = np.abs(forces.shear_x(x)), np.abs(forces.shear_y(x))
    if outline.round:  # 11.3.3
        ways = [("SHEAR", np.hypot(along_x, along_y), outline.width, 0.8 * outline.width)]
    else:
        ways = [
            ("SHEAR-X", along_x, outline.depth, outline.width - inset),
            ("SHEAR-Y", along_y, outline.width, outline.depth - inset),
        ]
    for name, shears, bw, d in ways:
        web = Web(bw, d, outline.area, 2 * detailing.tie.area)
        pairs = zip(shears, -forces.axial(x), strict=True)
        designs = [stirrups(shear, thrust, web, column.concrete) for shear, thrust in pairs]
        yield name, x, shears, designs


def _tie_spacing(column: Column, cage: Cage) -> float:
    """The greatest that 7.10.5.2 allows; of a spiral, the pitch by 7.10.4.3 and 10.9.3."""
    concrete, tie, least = column.concrete, column.detailing.tie, min(column.outline[:2])
    if not column.detailing.spiral:
        return min(16 * cage.bar.diameter, 48 * tie.diameter, least)
    core, fyt = least - 2 * column.detailing.cover, min(concrete.fyt, 60 * concrete.units.ksi)
    volume = 0.45 * ((least / core) ** 2 - 1) * concrete.fc / fyt
    pitch = 4 * tie.area * (core - tie.diameter) / (core**2 * volume)
    return min(pitch, 3 * concrete.units.inch + tie.diameter)
