"""Chapters D and E: tension and compression. Each function gives a design strength."""

from math import hypot, pi, sqrt
from typing import NamedTuple

from solvia_py.design.catalogue import SteelShape
from solvia_py.design.findings import NotCovered, Sheet, Step
from solvia_py.design.steel.grade import PHI, Steel


class Lengths(NamedTuple):
    """Effective lengths K L."""

    x: float
    y: float
    z: float  # for twisting


class Connectors(NamedTuple):
    """Between the two angles of a double angle."""

    spacing: float
    snug: bool = False  # bolts that are not pretensioned


def tension(shape: SteelShape, steel: Steel, net: float | None, sheet: Sheet) -> Step:
    """`net` is Ae / Ag. Without it and Fu, this is yielding alone."""
    limits = [sheet.step("phiPy", PHI * steel.Fy * shape.A, "0.9 * Fy * A", "D2-1")]
    if net and steel.Fu:
        area = sheet("Ae", net * shape.A, f"{net:g} * A", "D3-1")
        limits.append(sheet.step("phiPu", 0.75 * steel.Fu * area, "0.75 * Fu * Ae", "D2-2"))
    return sheet.least("phiPn", limits)


def compression(
    shape: SteelShape, steel: Steel, lengths: Lengths, connectors: Connectors | None, sheet: Sheet
) -> Step:
    if shape.kind == "ANGLE":
        raise NotCovered("single angles in compression are not implemented", "E5")
    about_x, about_y = slenderness(shape, lengths, connectors, sheet)
    Fex = sheet.step("Fex", pi**2 * steel.E / about_x**2, "pi^2 * E / KLrx^2", "E3-4")
    Fey = sheet.step("Fey", pi**2 * steel.E / about_y**2, "pi^2 * E / KLry^2", "E3-4")
    Qs = _outstand_factor(shape, steel, sheet)
    if shape.kind in ("TEE", "DOUBLE-ANGLE") and Qs == 1:
        limits = [_critical("Fcrx", Fex, 1.0, steel, sheet), _tee(shape, steel, Fey, sheet)]
        Fcr = sheet.least("Fcr", limits)
    else:
        Fe = sheet.least("Fe", [Fex, Fey, *_twisting(shape, steel, lengths, Fex, Fey, sheet)])
        Q = sheet("Q", Qs * _wall_factor(shape, steel, Fe, sheet), "Qs * Qa", "E7")
        Fcr = _critical("Fcr", Fe, Q, steel, sheet)
        if Fe.clause.startswith("E4"):
            Fcr = Fcr._replace(clause=f"{Fcr.clause}, {Fe.clause}")
    return sheet.step("phiPn", PHI * Fcr.value * shape.A, "0.9 * Fcr * A", Fcr.clause)


def slenderness(
    shape: SteelShape, lengths: Lengths, connectors: Connectors | None, sheet: Sheet
) -> tuple[float, float]:
    """K L / r about x and y, with the slip of a double angle's connectors."""
    sheet("KLx", lengths.x)
    sheet("KLy", lengths.y)
    about_x = sheet("KLrx", lengths.x / shape.rx, "KLx / rx", "E2")
    about_y = sheet("KLry", lengths.y / shape.ry, "KLy / ry", "E2")
    if shape.kind != "DOUBLE-ANGLE":
        return about_x, about_y
    if connectors is None:
        raise NotCovered("a double angle in compression needs CONNECTORS=", "E6")
    one = sheet("a", connectors.spacing, "[between connectors]") / shape.rz
    if connectors.snug:
        about_y = sheet("KLry", hypot(about_y, one), "sqrt(KLry^2 + (a / rz)^2)", "E6-1")
    elif one > 40:
        formula = "sqrt(KLry^2 + (0.5 * a / rz)^2)"
        about_y = sheet("KLry", hypot(about_y, one / 2), formula, "E6-2b")
    return about_x, about_y


def _critical(symbol: str, Fe: Step, Q: float, steel: Steel, sheet: Sheet) -> Step:
    """The column curve."""
    section, squash = ("E3", "Fy") if Q == 1 else ("E7", "Q * Fy")
    if Q * steel.Fy / Fe.value > 2.25:
        return sheet.step(symbol, 0.877 * Fe.value, f"0.877 * {Fe.symbol}", f"{section}-3")
    value = 0.658 ** (Q * steel.Fy / Fe.value) * Q * steel.Fy
    return sheet.step(symbol, value, f"0.658^({squash} / {Fe.symbol}) * {squash}", f"{section}-2")


def _coupled(symbol: str, bent: Step, twisted: Step, H: float, clause: str, sheet: Sheet) -> Step:
    """Flexural-torsional buckling of a section with one axis of symmetry."""
    total, a, b = bent.value + twisted.value, bent.symbol, twisted.symbol
    value = total / (2 * H) * (1 - sqrt(1 - 4 * bent.value * twisted.value * H / total**2))
    formula = f"({a} + {b}) / (2 * H) * (1 - sqrt(1 - 4 * {a} * {b} * H / ({a} + {b})^2))"
    return sheet.step(symbol, value, formula, clause)


def _free_twist(symbol: str, shape: SteelShape, steel: Steel, clause: str, sheet: Sheet) -> Step:
    value = steel.G * shape.J / (shape.A * shape.ro**2)
    return sheet.step(symbol, value, "G * J / (A * ro^2)", clause)


def _tee(shape: SteelShape, steel: Steel, Fey: Step, sheet: Sheet) -> Step:
    Fcry = _critical("Fcry", Fey, 1.0, steel, sheet)
    Fcrz = _free_twist("Fcrz", shape, steel, "E4-3", sheet)
    return _coupled("Fcrft", Fcry, Fcrz, shape.H, "E4-2", sheet)


def _twisting(
    shape: SteelShape, steel: Steel, lengths: Lengths, Fex: Step, Fey: Step, sheet: Sheet
) -> list[Step]:
    if shape.kind in ("BOX", "ROUND"):
        return []
    if shape.kind in ("TEE", "DOUBLE-ANGLE"):
        # The user note to E4 leaves out the warping of these.
        Fez = _free_twist("Fez", shape, steel, "E4-9", sheet)
        return [_coupled("Feft", Fey, Fez, shape.H, "E4-5", sheet)]
    rigidity = pi**2 * steel.E * shape.Cw / sheet("KLz", lengths.z) ** 2 + steel.G * shape.J
    text = "(pi^2 * E * Cw / KLz^2 + G * J)"
    if shape.kind == "I":
        return [sheet.step("Fez", rigidity / (shape.Ix + shape.Iy), f"{text} / (Ix + Iy)", "E4-4")]
    Fez = sheet.step("Fez", rigidity / (shape.A * shape.ro**2), f"{text} / (A * ro^2)", "E4-9")
    return [_coupled("Feft", Fex, Fez, shape.H, "E4-5", sheet)]


class _Outstand(NamedTuple):
    """Qs is 1 up to `stocky`, then `start` - `slope` x, then `elastic` / x^2 from `slender`.

    x is the width over the thickness, in multiples of sqrt(E / Fy).
    """

    stocky: float
    slender: float
    start: float
    slope: float
    elastic: float
    first_equation: int


_FLANGE = _Outstand(0.56, 1.03, 1.415, 0.74, 0.69, 4)
_LEG = _Outstand(0.45, 0.91, 1.34, 0.76, 0.53, 10)
_STEM = _Outstand(0.75, 1.03, 1.908, 1.22, 0.69, 13)


def _outstand_factor(shape: SteelShape, steel: Steel, sheet: Sheet) -> float:
    if shape.kind in ("BOX", "ROUND"):
        return sheet("Qs", 1.0, "[no outstands]", "E7")
    parts = [("Qflange", "b / tf", shape.b / shape.tf, _LEG if "ANGLE" in shape.kind else _FLANGE)]
    if shape.kind in ("TEE", "DOUBLE-ANGLE"):
        parts += [("Qstem", "d / tw", shape.d / shape.tw, _STEM if shape.kind == "TEE" else _LEG)]
    factors = []
    for symbol, text, ratio, rule in parts:
        x = ratio / steel.root
        if x <= rule.stocky:
            branch, value, formula = 0, 1.0, f"[{text} is not slender]"
        elif x < rule.slender:
            branch, value = 1, min(1.0, rule.start - rule.slope * x)
            formula = f"min(1, {rule.start} - {rule.slope} * {text} * sqrt(Fy / E))"
        else:
            branch, value = 2, rule.elastic / x**2
            formula = f"{rule.elastic} * E / (Fy * ({text})^2)"
        factors.append(sheet.step(symbol, value, formula, f"E7-{rule.first_equation + branch}"))
    return sheet.least("Qs", factors).value


def effective_width(width: float, wall: float, root: float, tube: bool) -> float:
    """Of a wall held at both edges, at the stress f for which `root` is sqrt(E / f)."""
    limit, factor = (1.40, 0.38) if tube else (1.49, 0.34)
    if width / wall < limit * root:
        return width
    return min(width, 1.92 * wall * root * (1 - factor * root * wall / width))


def _wall_factor(shape: SteelShape, steel: Steel, Fe: Step, sheet: Sheet) -> float:
    if shape.kind == "ROUND":
        ratio = round_slenderness(shape, steel, "E7.2")
        if ratio > 0.11:
            value = min(1.0, 0.038 / ratio + 2 / 3)
            return sheet("Qa", value, "min(1, 0.038 * E / (Fy * d / tw) + 2 / 3)", "E7-19")
    elif shape.kind == "BOX":
        # At f = Fy, which the user note to E7.2 offers in place of iteration.
        he, be = (effective_width(w, shape.tw, steel.root, True) for w in (shape.h, shape.b))
        sheet("he", he, "[effective width at f = Fy]", "E7-18")
        sheet("be", be, "[effective width at f = Fy]", "E7-18")
        lost = 2 * (shape.h - he + shape.b - be) * shape.tw
        return sheet("Qa", 1 - lost / shape.A, "1 - 2 * (h - he + b - be) * tw / A", "E7-16")
    elif shape.kind in ("I", "CHANNEL") and shape.h / shape.tw > 1.49 * steel.root:
        f = _critical("f", Fe, 1.0, steel, sheet).value
        he = effective_width(shape.h, shape.tw, sqrt(steel.E / f), False)
        sheet("he", he, "[effective width at f]", "E7-17")
        lost = (shape.h - he) * shape.tw
        return sheet("Qa", 1 - lost / shape.A, "1 - (h - he) * tw / A", "E7-16")
    return sheet("Qa", 1.0, "[no slender walls]", "E7")


def round_slenderness(shape: SteelShape, steel: Steel, clause: str) -> float:
    """D / t in multiples of E / Fy."""
    ratio = shape.d / shape.tw / steel.root**2
    if ratio >= 0.45:
        raise NotCovered("D/t of the tube is 0.45 E/Fy or more", clause)
    return ratio
