"""Chapter 11: shear, with stirrups square to the axis, and the torsion that may be neglected."""

from math import inf, sqrt
from typing import NamedTuple

import numpy as np

from solvia_py.design.concrete.materials import PHI_SHEAR, Concrete
from solvia_py.design.findings import Finding, Sheet, unchecked


class Web(NamedTuple):
    bw: float
    d: float
    Ag: float
    Av: float  # of all legs of one stirrup


class Stirrups(NamedTuple):
    phiVc: float
    spacing: float  # infinite where none are needed
    capacity: float  # with as many stirrups as may be counted
    sheet: Sheet


def stirrups(shear: float, thrust: float, web: Web, concrete: Concrete) -> Stirrups:
    """`thrust` is positive in compression."""
    psi, inch, area = concrete.units.psi, concrete.units.inch, web.bw * web.d
    sheet = concrete.sheet(**web._asdict())
    sheet("Vu", shear)
    sheet("Nu", thrust)
    root = sheet("root", concrete.shear_root, "min(sqrt(fc / psi), 100) * psi", "11.1.2")
    divisor, clause = (2000, "11.3.1.2") if thrust >= 0 else (500, "11.3.2.3")
    Vc = max(0.0, 2 * (1 + thrust / (divisor * psi * web.Ag)) * root * area)
    sheet("Vc", Vc, f"max(0, 2 * (1 + Nu / ({divisor} * psi * Ag)) * root * bw * d)", clause)
    phiVc = sheet("phiVc", PHI_SHEAR * Vc, "0.75 * Vc", "9.3.2.3")
    capacity = PHI_SHEAR * (Vc + 8 * root * area)
    sheet("phiVmax", capacity, "0.75 * (Vc + 8 * root * bw * d)", "11.5.6.9")
    if shear <= phiVc / 2:
        return Stirrups(phiVc, inf, capacity, sheet)
    fyt = sheet("fyt", min(concrete.fyt, 60_000 * psi), "[at most 60 ksi]", "11.5.2")
    Vs = sheet("Vs", max(0.0, shear / PHI_SHEAR - Vc), "max(0, Vu / 0.75 - Vc)", "11.1.1")
    parts, clause = (4, "11.5.4.3") if Vs > 4 * root * area else (2, "11.5.4.1")
    widest = min(web.d, 48 * inch) / parts
    sparsest = web.Av * fyt / (max(0.75 * concrete.root, 50 * psi) * web.bw)
    formula = "Av * fyt / (max(0.75 * sqrt(fc / psi), 50) * psi * bw)"
    limits = [
        sheet.step("smax", widest, f"min(d, 48 * inch) / {parts}", clause),
        sheet.step("sleast", sparsest, formula, "11.5.5.3"),
    ]
    if Vs:
        limits += [sheet.step("sV", web.Av * fyt * web.d / Vs, "Av * fyt * d / Vs", "11.5.6.2")]
    return Stirrups(phiVc, sheet.least("s", limits).value, capacity, sheet)


def shear_finding(name: str, x: np.ndarray, shears: np.ndarray, designs: list[Stirrups]) -> Finding:
    """At the section that is nearest to the most that stirrups can give it."""
    worst = int(np.argmax(shears / [each.capacity for each in designs]))
    design = designs[worst]
    return Finding(name, "11.5.6.9", shears[worst], design.capacity, x[worst], design.sheet)


def torsion_gap(
    torque: float, thrust: float, area: float, perimeter: float, concrete: Concrete
) -> list[Finding]:
    """Nothing, if the torque is below the threshold of 11.6.1."""
    root = concrete.shear_root
    threshold = (
        PHI_SHEAR * root * area**2 / perimeter * sqrt(max(0, 1 + thrust / (4 * area * root)))
    )
    if torque <= max(threshold, 1e-6 * root * area**2 / perimeter):
        return []
    return [unchecked("TORSION", "the torque is too large to neglect", "11.6.1")]
