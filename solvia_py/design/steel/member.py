"""All checks of one steel member, and the search for the lightest shape that passes them."""

from collections.abc import Callable, Iterator, Sequence
from math import hypot, pi
from typing import NamedTuple

from solvia_py.design.catalogue import SteelShape
from solvia_py.design.diagrams import Buckling, Deflection, Peak
from solvia_py.design.findings import (
    OK,
    Finding,
    NotCovered,
    Sheet,
    Step,
    governing,
    unchecked,
    worst_of_each,
)
from solvia_py.design.frames import stability_gap
from solvia_py.design.steel import axial, flexure
from solvia_py.design.steel.demands import Criteria, Demands, Segment
from solvia_py.design.steel.grade import new_sheet
from solvia_py.design.steel.shear import shear, torsion

NEGLIGIBLE = 1e-4  # of the force or moment at first yield: less is taken for none
NEGLIGIBLE_TORSION = 0.01  # of the torque at which an open section yields in uniform torsion


class Task(NamedTuple):
    """All that a member must do, whatever its shape."""

    criteria: Criteria
    loads: Sequence[Demands]
    deflections: Sequence[Deflection]
    analysed: SteelShape  # deflections are scaled from this shape's

    def findings(self, shape: SteelShape) -> Iterator[Finding]:
        for load in self.loads:
            for finding in _Member(shape, self.criteria, load).findings():
                yield finding._replace(combination=load.forces.combination)
        for service in self.deflections:
            yield _deflection(shape, self.analysed, self.criteria, service)


def check(shape: SteelShape, task: Task) -> list[Finding]:
    """The worst of each limit state."""
    return worst_of_each(task.findings(shape))


def lightest(shapes: Sequence[SteelShape], task: Task) -> SteelShape | None:
    """The first shape that passes every check; what is not checked does not pass."""
    passing = (s for s in shapes if all(found.status == OK for found in task.findings(s)))
    return next(passing, None)


def _deflection(
    shape: SteelShape, analysed: SteelShape, criteria: Criteria, service: Deflection
) -> Finding:
    sheet, peak = Sheet(), service.peak(analysed.Iy / shape.Iy, analysed.Ix / shape.Ix)
    sheet("delta", peak.size, "[from the root]" if criteria.cantilever else "[from the chord]")
    allowed = sheet("L", criteria.length) / service.limit
    sheet("allowed", allowed, f"L / {service.limit:g}", "L3")
    name = f"DEFLECTION-{service.limit:g}"
    return Finding(name, "L3", peak.size, allowed, peak.distance, sheet, "", service.combination)


class _Member:
    """One shape under one combination."""

    def __init__(self, shape: SteelShape, criteria: Criteria, load: Demands) -> None:
        self.shape, self.criteria, self.load, self.steel = shape, criteria, load, criteria.steel
        self.lengths = axial.Lengths(*(b.effective for b in (criteria.x, criteria.y, criteria.z)))
        self.compressed = self.acts(load.compression, shape.A)

    def acts(self, peak: Peak, modulus: float) -> bool:
        return peak.size > NEGLIGIBLE * self.steel.Fy * modulus

    def limit_state(self, name: str, peak: Peak, strength: Callable[[Sheet], Step]) -> Finding:
        sheet = new_sheet(self.shape, self.steel)
        try:
            capacity = strength(sheet)
        except NotCovered as gap:
            return unchecked(name, gap.reason, gap.clause)._replace(demand=peak.size)
        sheet("Ru", peak.size, "[required strength]")
        sheet("ratio", peak.size / capacity.value, f"Ru / {capacity.symbol}", "B3-1")
        return Finding(name, capacity.clause, peak.size, capacity.value, peak.distance, sheet)

    def findings(self) -> Iterator[Finding]:
        yield from self.stability()
        tension, compression = self.tension(), self.compression()
        yield from filter(None, (tension, compression))
        yield from self.details()
        shears, twist = self.shears(), self.torsion()
        for segment in self.load.segments:
            bent_x, bent_y = self.flexure_x(segment), self.flexure_y(segment)
            yield from filter(None, (bent_x, bent_y))
            for force, peak in ((tension, segment.tension), (compression, segment.compression)):
                own = force and force._replace(demand=peak.size)
                if (own or not (tension or compression)) and (
                    found := self.combined(own, bent_x, bent_y, shears, twist)
                ):
                    yield found
        yield from shears
        yield from filter(None, [twist])

    def stability(self) -> Iterator[Finding]:
        criteria = self.criteria
        frame = "SWAY" if criteria.cantilever and self.compressed else criteria.frame
        if gap := stability_gap(frame, self.compressed, self.load.forces.second_order):
            yield unchecked("STABILITY", gap, "C1")
        elif frame == "SWAY" and self.compressed and not (criteria.x.factor and criteria.y.factor):
            yield unchecked("STABILITY", "a column that sways needs KX= and KY=", "C3, App. 7")

    def tension(self) -> Finding | None:
        if not self.acts(self.load.tension, self.shape.A):
            return None
        return self.limit_state(
            "TENSION",
            self.load.tension,
            lambda sheet: axial.tension(self.shape, self.steel, self.criteria.net, sheet),
        )

    def compression(self) -> Finding | None:
        if not self.compressed:
            return None
        held = (self.lengths, self.criteria.connectors)
        return self.limit_state(
            "COMPRESSION",
            self.load.compression,
            lambda sheet: axial.compression(self.shape, self.steel, *held, sheet),
        )

    def details(self) -> Iterator[Finding]:
        shape, connectors = self.shape, self.criteria.connectors
        if self.acts(self.load.tension, shape.A) and not (self.criteria.net and self.steel.Fu):
            yield unchecked("RUPTURE", "it is in tension; give FU= and NETAREA=", "D2-2")
        if self.compressed and connectors and shape.kind == "DOUBLE-ANGLE":
            sheet = new_sheet(shape, self.steel)
            limit = 0.75 * shape.rz * max(axial.slenderness(shape, self.lengths, connectors, sheet))
            sheet("amax", limit, "0.75 * rz * max(KLrx, KLry)", "E6.2")
            yield Finding("CONNECTORS", "E6.2", connectors.spacing, limit, sheet=sheet)

    def flexure_x(self, segment: Segment) -> Finding | None:
        hogs, sags = (self.acts(each, self.shape.Sx) for each in (segment.hogging, segment.sagging))

        def bent(peak: Peak, hogging: bool) -> Finding:
            def strength(sheet: Sheet) -> Step:
                if segment.quarters and self.shape.kind in ("I", "CHANNEL"):
                    for name, size in zip(
                        ("Mmax", "MA", "MB", "MC"), segment.quarters, strict=True
                    ):
                        sheet(name, size)
                    formula = "12.5 * Mmax / (2.5 * Mmax + 3 * MA + 4 * MB + 3 * MC)"
                    sheet("Cb", segment.Cb, formula, "F1-1")
                elif self.shape.kind in ("I", "CHANNEL"):
                    sheet("Cb", segment.Cb, clause="F1")
                span = flexure.Unbraced(segment.Lb, segment.Cb, hogs)
                return flexure.about_x(self.shape, self.steel, span, sheet, hogging)

            return self.limit_state("FLEXURE-X", peak, strength)

        sides = ((hogs, segment.hogging, True), (sags, segment.sagging, False))
        found = [bent(peak, hogging) for acts, peak, hogging in sides if acts]
        return governing(found) if found else None

    def flexure_y(self, segment: Segment) -> Finding | None:
        if not self.acts(segment.moment_y, self.shape.Sy):
            return None
        return self.limit_state(
            "FLEXURE-Y",
            segment.moment_y,
            lambda sheet: flexure.about_y(self.shape, self.steel, sheet),
        )

    def shears(self) -> list[Finding]:
        """Shear along y is always listed, so that a member without load has a finding too."""
        along_x, along_y = self.load.shear_x, self.load.shear_y
        if self.shape.kind == "ROUND":
            peaks = {"y": along_y._replace(size=hypot(along_x.size, along_y.size))}
        else:
            peaks = {"y": along_y} | ({"x": along_x} if self.acts(along_x, self.shape.A) else {})

        def along(axis: str) -> Finding:
            return self.limit_state(
                f"SHEAR-{axis.upper()}",
                peaks[axis],
                lambda sheet: shear(self.shape, self.steel, axis, self.criteria.length, sheet),
            )

        return [along(axis) for axis in peaks]

    def torsion(self) -> Finding | None:
        shape, torque = self.shape, self.load.torque
        if shape.kind in ("BOX", "ROUND"):
            if not self.acts(torque, shape.C):
                return None
        elif torque.size * max(shape.tf, shape.tw) <= (
            NEGLIGIBLE_TORSION * 0.6 * self.steel.Fy * shape.J
        ):
            return None
        return self.limit_state(
            "TORSION", torque, lambda sheet: torsion(shape, self.steel, self.criteria.length, sheet)
        )

    def combined(
        self,
        force: Finding | None,
        bent_x: Finding | None,
        bent_y: Finding | None,
        shears: list[Finding],
        twist: Finding | None,
    ) -> Finding | None:
        """Chapter H. A part that is not checked already keeps the member from passing."""
        twist = twist if twist and twist.ratio > 0.2 else None
        parts = [each for each in (force, bent_x, bent_y) if each]
        if (len(parts) < 2 and not twist) or not all(each.ratio >= 0 for each in parts):
            return None
        sheet = new_sheet(self.shape, self.steel)
        pushed = force is not None and force.name == "COMPRESSION"
        p = 0.0
        if force:
            p = sheet("Pr", force.demand) / sheet("Pc", force.capacity, clause=force.clause)
        sheet("p", p, "Pr / Pc" * bool(force))
        m, terms = 0.0, []
        for axis, bent, inertia, held, Cm in (
            ("x", bent_x, self.shape.Ix, self.criteria.x, self.load.Cmx),
            ("y", bent_y, self.shape.Iy, self.criteria.y, self.load.Cmy),
        ):
            if not bent:
                continue
            B1, text = 1.0, f"Mu{axis}"
            if pushed and not self.load.forces.second_order:
                thrust = sheet("Pu", self.load.compression.size)
                Pe1 = self.euler_load(axis, inertia, held, sheet)
                if thrust >= Pe1:
                    remark = f"the thrust exceeds the buckling load about {axis}"
                    return Finding(
                        "INTERACTION", "A-8-3", thrust, Pe1, bent.distance, sheet, remark
                    )
                B1 = max(1.0, sheet(f"Cm{axis}", Cm, clause="A-8-4") / (1 - thrust / Pe1))
                sheet(f"B1{axis}", B1, f"max(1, Cm{axis} / (1 - Pu / Pe1{axis}))", "A-8-3")
                text = f"B1{axis} * {text}"
            moment = sheet(f"Mu{axis}", bent.demand)
            m += B1 * moment / sheet(f"Mc{axis}", bent.capacity, clause=bent.clause)
            terms.append(f"{text} / Mc{axis}")
        sheet("m", m, " + ".join(terms))
        if twist:
            v = sheet("v", sum(each.ratio for each in shears), "[Vr / Vc, both ways]")
            t = sheet("t", twist.ratio, "[Tr / Tc]")
            total = sheet.step("ratio", p + m + (v + t) ** 2, "p + m + (v + t)^2", "H3-6")
        elif self.shape.kind in ("TEE", "DOUBLE-ANGLE"):
            total = sheet.step("ratio", p + m, "p + m", "H2-1")
        elif p >= 0.2:
            total = sheet.step("ratio", p + 8 / 9 * m, "p + 8 / 9 * m", "H1-1a")
        else:
            total = sheet.step("ratio", p / 2 + m, "p / 2 + m", "H1-1b")
        where = governing(filter(None, (bent_x, bent_y, twist))).distance
        return Finding("INTERACTION", total.clause, total.value, 1.0, where, sheet)

    def euler_load(self, axis: str, inertia: float, held: Buckling, sheet: Sheet) -> float:
        value = pi**2 * self.steel.E * inertia / sheet(f"KL{axis}", held.effective) ** 2
        return sheet(f"Pe1{axis}", value, f"pi^2 * E * I{axis} / KL{axis}^2", "A-8-5")
