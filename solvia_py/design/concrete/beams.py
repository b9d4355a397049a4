"""Beams bent about x: the steel that each section needs, over all combinations."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solvia_py.design.concrete.flexure import Bent, least_steel, required_steel
from solvia_py.design.concrete.materials import PHI_FLEXURE, PHI_SHEAR, Concrete
from solvia_py.design.concrete.shear import Stirrups, Web, shear_finding, stirrups, torsion_gap
from solvia_py.design.diagrams import BESIDE, Forces
from solvia_py.design.findings import Finding, unchecked, worst_of_each
from solvia_py.design.frames import Frame, stability_gap

NEGLIGIBLE_SIDEWAYS = 0.1  # of the moment that cracks the web, or of the shear that it can take


class Beam(NamedTuple):
    """The top is the +y side, where a tee has its flange."""

    concrete: Concrete
    bw: float
    h: float
    bf: float
    hf: float
    top: float  # from the top face to the centre of the top bars
    bottom: float
    Av: float
    start: float  # the faces of the supports
    end: float
    shear_at_d: bool = False
    most_steel: float = 0.04  # at one face, over bw h
    frame: Frame = None

    @property
    def area(self) -> float:
        return self.bw * self.h + (self.bf - self.bw) * self.hf

    @property
    def centroid(self) -> float:
        """Its depth below the top."""
        return (self.bw * self.h**2 + (self.bf - self.bw) * self.hf**2) / (2 * self.area)

    def bent(self, hogging: bool) -> Bent:
        if hogging:
            return Bent(self.bw, self.h - self.top, self.bottom)
        # 8.10.2, with the clear span for the span.
        width = min(self.bf, self.bw + 16 * self.hf, (self.end - self.start) / 4)
        return Bent(self.bw, self.h - self.bottom, self.top, max(width - self.bw, 0), self.hf)


class Needs(NamedTuple):
    """At some sections, under one combination or over all."""

    hogging: np.ndarray
    sagging: np.ndarray
    top: np.ndarray  # areas of steel
    bottom: np.ndarray
    shear: np.ndarray
    phiVc: np.ndarray
    spacing: np.ndarray


def envelope(beam: Beam, loads: Sequence[Forces], x: np.ndarray) -> Needs:
    """Each combination is designed by itself, on both sides of each section."""
    beside = BESIDE * loads[0].length
    sides = [
        np.clip(x + step, beam.start + beside, beam.end - beside) for step in (-beside, beside)
    ]
    found = []
    for forces in loads:
        for at in sides:
            moment, (shear, designs) = forces.moment_x(at), _shear(beam, forces, at)
            strengths = np.array([(each.phiVc, each.spacing) for each in designs]).T
            found.append([moment, -moment, *_steel(beam, forces, at), shear, *strengths])
    values = np.array(found)
    return Needs(*values[:, :5].max(axis=0, initial=0), *values[:, 5:].min(axis=0))


def check(beam: Beam, loads: Sequence[Forces]) -> list[Finding]:
    return worst_of_each(
        finding._replace(combination=forces.combination)
        for forces in loads
        for finding in _findings(beam, forces)
    )


def _findings(beam: Beam, forces: Forces) -> Iterator[Finding]:
    x = forces.critical(beam.start, beam.end)
    for face, areas in zip(("TOP", "BOTTOM"), _steel(beam, forces, x), strict=True):
        if areas.max() > 1e-9 * beam.area:
            worst = np.lexsort((np.abs(forces.moment_x(x)), areas))[-1]
            yield _flexure(beam, forces, face, float(x[worst]), float(areas[worst]))
    yield shear_finding("SHEAR-Y", x, *_shear(beam, forces, x))
    yield from _gaps(beam, forces)


def _pull(beam: Beam, forces: Forces, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Top and bottom steel for axial tension, shared by the lever rule."""
    area = np.maximum(forces.axial(x), 0) / (PHI_FLEXURE * beam.concrete.fy)
    lower = np.clip((beam.centroid - beam.top) / (beam.h - beam.top - beam.bottom), 0, 1)
    return area * (1 - lower), area * lower


def _least(beam: Beam, hogging: bool) -> float:
    """A flange in tension counts as in 10.5.2, whether or not the beam is determinate."""
    width = min(2 * beam.bw, beam.bf) if hogging else beam.bw
    return least_steel(width, beam.bent(hogging).d, beam.concrete)


def _steel(beam: Beam, forces: Forces, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    moment, (top, bottom) = forces.moment_x(x), _pull(beam, forces, x)
    moment[np.abs(moment) < 1e-8 * forces.moment_x.peak().size] = 0
    hog, sag = (
        required_steel(np.maximum(sign * moment, 0), beam.bent(sign > 0), beam.concrete)
        for sign in (1, -1)
    )

    def with_least(area: np.ndarray, hogging: bool) -> np.ndarray:
        return np.maximum(area, np.minimum(_least(beam, hogging), 4 / 3 * area))

    return (
        np.maximum(with_least(hog.As + top, True), sag.Asc),
        np.maximum(with_least(sag.As + bottom, False), hog.Asc),
    )


def _flexure(beam: Beam, forces: Forces, face: str, x: float, area: float) -> Finding:
    moment, top = float(forces.moment_x(x)), face == "TOP"
    section = beam.bent(moment > 0)
    sheet = beam.concrete.sheet(**section._asdict(), h=beam.h)
    if section.hf:
        sheet("overhang", section.overhang, "[the effective flange beyond the web]", "8.10.2")
    need = required_steel(sheet("Mu", abs(moment)), section, beam.concrete)
    sheet("a", float(need.a), "[depth of the block, at most 0.375 beta1 d]", "10.2.7, 10.3.4")
    sheet("Cc", float(need.Cc), "0.85 * fc * (bw * a + overhang * min(a, hf))", "10.2.7.1")
    formula = "0.85 * fc * (bw * a * (d - a / 2) + overhang * min(a, hf) * (d - min(a, hf) / 2))"
    sheet("Mc", float(need.Mc), formula)
    if np.isinf(area):
        limit = sheet("phiMc", PHI_FLEXURE * float(need.Mc), "0.9 * Mc", "10.3.4")
        remark = "compression steel would lie too near the neutral axis to help"
        return Finding(f"STEEL-{face}", "10.3.4", abs(moment), limit, x, sheet, remark)
    if need.Asc > 0:
        sheet("fsc", need.fsc, "[in the compression steel]", "10.2.4")
        sheet("Asc", float(need.Asc), "(Mu / 0.9 - Mc) / ((d - dc) * fsc)", "10.3.5.1")
        sheet("As", float(need.As), "(Cc + (Mu / 0.9 - Mc) / (d - dc)) / fy", "9.3.2.1")
    else:
        sheet("As", float(need.As), "Cc / fy", "9.3.2.1")
    sheet("AsN", float(_pull(beam, forces, np.array(x))[not top]), "[for axial tension]")
    sheet("Asmin", _least(beam, top), "[unless a third more than is needed]", "10.5")
    sheet("Asreq", area, f"[at the {face.lower()}]")
    most = sheet("Asmax", beam.most_steel * beam.bw * beam.h, f"{beam.most_steel:g} * bw * h")
    remark = f"{face.lower()} steel {area:.4g}"
    return Finding(f"STEEL-{face}", "10.2, 10.5", area, most, x, sheet, remark)


def _shear(beam: Beam, forces: Forces, x: np.ndarray) -> tuple[np.ndarray, list[Stirrups]]:
    """The lesser of the two effective depths serves throughout."""
    d = beam.h - max(beam.top, beam.bottom)
    at = x
    if beam.shear_at_d:
        first, last = beam.start + d, beam.end - d
        if _eases(forces, beam.start, first):
            at = np.maximum(at, first)
        if _eases(forces, beam.end, last):
            at = np.minimum(at, last)
    shears, web = np.abs(forces.shear_y(at)), Web(beam.bw, d, beam.area, beam.Av)
    pairs = zip(shears, -forces.axial(at), strict=True)
    return shears, [stirrups(shear, thrust, web, beam.concrete) for shear, thrust in pairs]


def _eases(forces: Forces, face: float, section: float) -> bool:
    """11.1.3: the support pushes up, and no load is concentrated between it and the section."""
    shear, (start, end) = forces.shear_y, sorted((face, section))
    beside = BESIDE * forces.length
    inner = shear.curve.x[(shear.curve.x > start + 2 * beside) & (shear.curve.x < end + beside)]
    jumps = np.abs(shear(inner + beside) - shear(inner - beside))
    inward = np.sign(section - face)
    at_face, at_section = -inward * shear([face + inward * beside, section])
    return bool(at_face > at_section > 0 and (jumps <= 1e-6 * at_face).all())


def _is_loaded_near_a_support(beam: Beam, forces: Forces) -> bool:
    """10.7.1(b), for a load that is more than the concrete alone can carry in shear."""
    shear, beside = forces.shear_y, BESIDE * forces.length
    x = shear.curve.x[(shear.curve.x > beam.start + beside) & (shear.curve.x < beam.end - beside)]
    before, after = shear(x - beside), shear(x + beside)
    d = beam.h - max(beam.top, beam.bottom)
    heavy = np.abs(after - before) > PHI_SHEAR * 2 * beam.concrete.shear_root * beam.bw * d
    # The load goes to the side with the greater shear, which a free tip never is.
    reach = np.where(np.abs(before) > np.abs(after), x - beam.start, beam.end - x)
    return bool((heavy & (reach <= 2 * beam.h)).any())


def _gaps(beam: Beam, forces: Forces) -> Iterator[Finding]:
    concrete, span = beam.concrete, (beam.start, beam.end)
    if forces.axial.peak(-1, *span).size >= 0.1 * concrete.fc * beam.area:
        yield unchecked("AXIAL", "the thrust reaches 0.1 f'c Ag; design it as a column", "10.3.5")
    if beam.end - beam.start <= 4 * beam.h:
        yield unchecked("DEEP-BEAM", "the clear span is at most four depths", "10.7, 11.8")
    elif _is_loaded_near_a_support(beam, forces):
        reason = "a heavy load is concentrated within two depths of a support"
        yield unchecked("DEEP-BEAM", reason, "10.7, 11.8")
    hogs = forces.moment_x.peak(1, *span).size > 1e-6 * forces.moment_x.peak().size
    if beam.end - beam.start > 50 * (beam.bw if hogs else beam.bf):
        yield unchecked("BRACING", "it is longer than 50 widths", "10.4.1")
    cracking = 7.5 * concrete.root * beam.h * beam.bw**2 / 6
    resisted = PHI_SHEAR * 2 * concrete.shear_root * beam.h * beam.bw
    sideways = forces.moment_y.peak(0, *span).size / cracking
    if max(sideways, forces.shear_x.peak(0, *span).size / resisted) > NEGLIGIBLE_SIDEWAYS:
        yield unchecked("FLEXURE-Y", "it bends about y too; design it as a column", "10.2")
    torque, pull = forces.torque.peak(0, *span).size, forces.axial.peak(1, *span).size
    yield from torsion_gap(torque, -pull, beam.bw * beam.h, 2 * (beam.bw + beam.h), concrete)
    if gap := stability_gap(beam.frame, False, forces.second_order):
        yield unchecked("STABILITY", gap, "10.13")
