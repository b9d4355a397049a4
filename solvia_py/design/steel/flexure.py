"""Chapter F: flexure. Each public function gives a design strength."""

from math import pi, sqrt
from typing import NamedTuple

from solvia_py.design.catalogue import SteelShape
from solvia_py.design.findings import NotCovered, Sheet, Step
from solvia_py.design.steel.axial import effective_width, round_slenderness
from solvia_py.design.steel.grade import PHI, Steel


class Unbraced(NamedTuple):
    """A length between braces against lateral-torsional buckling."""

    Lb: float
    Cb: float = 1.0
    stem_compressed: bool = False  # anywhere along it


def gradient_factor(peak: float, quarter: float, middle: float, three_quarter: float) -> float:
    """Cb of equation F1-1, from the sizes of the moments."""
    return 12.5 * peak / (2.5 * peak + 3 * quarter + 4 * middle + 3 * three_quarter)


def about_x(
    shape: SteelShape, steel: Steel, span: Unbraced, sheet: Sheet, hogging: bool = False
) -> Step:
    """`hogging` stretches the +y side, and so compresses the stem of a tee."""
    match shape.kind:
        case "I" | "CHANNEL":
            limits = _rolled(shape, steel, span, sheet)
        case "TEE" | "DOUBLE-ANGLE":
            limits = _tee(shape, steel, span, hogging, sheet)
        case _:
            limits = _tube(shape, steel, "x", sheet)
    return _strength("x", limits, sheet)


def about_y(shape: SteelShape, steel: Steel, sheet: Sheet) -> Step:
    if shape.kind in ("TEE", "DOUBLE-ANGLE"):
        raise NotCovered("tees and double angles are checked for bending about x only", "F9")
    if shape.kind not in ("I", "CHANNEL"):
        return _strength("y", _tube(shape, steel, "y", sheet), sheet)
    value = steel.Fy * min(shape.Zy, 1.6 * shape.Sy)
    limits = [sheet.step("Mp", value, "Fy * min(Zy, 1.6 * Sy)", "F6-1")]
    ratio = shape.b / shape.tf
    if ratio > steel.root:
        value = 0.69 * steel.E * shape.Sy / ratio**2
        limits.append(sheet.step("Mflb", value, "0.69 * E * Sy / (b / tf)^2", "F6-3"))
    elif ratio > 0.38 * steel.root:
        limits.append(_noncompact(shape, steel, limits[0], ("Sy", shape.Sy), "F6-2", sheet))
    return _strength("y", limits, sheet)


def _strength(axis: str, limits: list[Step], sheet: Sheet) -> Step:
    Mn = sheet.least(f"Mn{axis}", limits)
    return sheet.step(f"phiMn{axis}", PHI * Mn.value, f"0.9 * Mn{axis}", Mn.clause)


def _noncompact(
    shape: SteelShape, steel: Steel, Mp: Step, S: tuple[str, float], clause: str, sheet: Sheet
) -> Step:
    """A rolled flange between 0.38 and 1.0 times sqrt(E / Fy)."""
    share = (shape.b / shape.tf / steel.root - 0.38) / 0.62
    sheet("share", share, "(b / tf * sqrt(Fy / E) - 0.38) / 0.62", "Table B4.1b")
    value = Mp.value - (Mp.value - 0.7 * steel.Fy * S[1]) * share
    formula = f"{Mp.symbol} - ({Mp.symbol} - 0.7 * Fy * {S[0]}) * share"
    return sheet.step("Mflb", value, formula, clause)


def _rolled(shape: SteelShape, steel: Steel, span: Unbraced, sheet: Sheet) -> list[Step]:
    if shape.h / shape.tw > 3.76 * steel.root:
        raise NotCovered("the web is not compact", "F4, F5")
    Mp = sheet.step("Mp", steel.Fy * shape.Zx, "Fy * Zx", "F2-1")
    limits = [Mp, *_lateral_torsional(shape, steel, span, Mp.value, sheet)]
    ratio = shape.b / shape.tf
    if ratio <= 0.38 * steel.root:
        return limits
    if shape.kind == "CHANNEL":
        raise NotCovered("the flanges of this channel are not compact", "F2")
    if ratio <= steel.root:
        return [*limits, _noncompact(shape, steel, Mp, ("Sx", shape.Sx), "F3-1", sheet)]
    kc = min(max(4 / sqrt(shape.h / shape.tw), 0.35), 0.76)
    sheet("kc", kc, "min(max(4 / sqrt(h / tw), 0.35), 0.76)", "F3.2")
    value = 0.9 * steel.E * kc * shape.Sx / ratio**2
    return [*limits, sheet.step("Mflb", value, "0.9 * E * kc * Sx / (b / tf)^2", "F3-2")]


def _lateral_torsional(
    shape: SteelShape, steel: Steel, span: Unbraced, Mp: float, sheet: Sheet
) -> list[Step]:
    Lb, Fy, E = sheet("Lb", span.Lb), steel.Fy, steel.E
    Lp = sheet("Lp", 1.76 * shape.ry * steel.root, "1.76 * ry * sqrt(E / Fy)", "F2-5")
    if Lb <= Lp:
        return []
    Cb = span.Cb
    if shape.kind == "I":
        c = sheet("c", 1.0, clause="F2-8a")
    else:
        c = sheet("c", shape.ho / 2 * sqrt(shape.Iy / shape.Cw), "ho / 2 * sqrt(Iy / Cw)", "F2-8b")
    j = sheet("j", shape.J * c / (shape.Sx * shape.ho), "J * c / (Sx * ho)")
    Lr = 1.95 * shape.rts * E / (0.7 * Fy) * sqrt(j + sqrt(j**2 + 6.76 * (0.7 * Fy / E) ** 2))
    formula = "1.95 * rts * E / (0.7 * Fy) * sqrt(j + sqrt(j^2 + 6.76 * (0.7 * Fy / E)^2))"
    sheet("Lr", Lr, formula, "F2-6")
    if Lb <= Lr:
        value = Cb * (Mp - (Mp - 0.7 * Fy * shape.Sx) * (Lb - Lp) / (Lr - Lp))
        formula = "Cb * (Mp - (Mp - 0.7 * Fy * Sx) * (Lb - Lp) / (Lr - Lp))"
        return [sheet.step("Mltb", value, formula, "F2-2")]
    Fcr = Cb * pi**2 * E / (Lb / shape.rts) ** 2 * sqrt(1 + 0.078 * j * (Lb / shape.rts) ** 2)
    sheet("Fcr", Fcr, "Cb * pi^2 * E / (Lb / rts)^2 * sqrt(1 + 0.078 * j * (Lb / rts)^2)", "F2-4")
    return [sheet.step("Mltb", Fcr * shape.Sx, "Fcr * Sx", "F2-3")]


def _tee(
    shape: SteelShape, steel: Steel, span: Unbraced, hogging: bool, sheet: Sheet
) -> list[Step]:
    if hogging:
        limits = [sheet.step("Mp", steel.Fy * shape.Sx, "Fy * Sx", "F9-3")]
    else:
        value = steel.Fy * min(shape.Zx, 1.6 * shape.Sx)
        limits = [sheet.step("Mp", value, "Fy * min(Zx, 1.6 * Sx)", "F9-2")]
    if Lb := sheet("Lb", span.Lb):
        factor = -2.3 if hogging or span.stem_compressed else 2.3
        B = factor * shape.d / Lb * sqrt(shape.Iy / shape.J)
        sheet("B", B, f"{factor} * d / Lb * sqrt(Iy / J)", "F9-5")
        value = pi * sqrt(steel.E * shape.Iy * steel.G * shape.J) / Lb * (B + sqrt(1 + B**2))
        formula = "pi * sqrt(E * Iy * G * J) / Lb * (B + sqrt(1 + B^2))"
        limits.append(sheet.step("Mltb", value, formula, "F9-4"))
    if hogging:
        Sc, ratio = sheet("Sc", shape.Sx, "Sx"), sheet("bt", shape.d / shape.tw, "d / tw")
    else:
        Sc = sheet("Sc", shape.Ix / shape.y, "Ix / y")
        ratio = sheet("bt", shape.b / shape.tf, "b / tf")
    if shape.kind == "DOUBLE-ANGLE":
        if legs := _leg(steel, Sc, ratio / steel.root, sheet):
            # The user note to F9.3 bounds their local buckling as that of a single angle.
            legs.append(sheet.step("Mcap", 1.5 * steel.Fy * shape.Sx, "1.5 * Fy * Sx", "F10-1"))
        return limits + legs
    if hogging:
        return limits + _stem(steel, Sc, ratio / steel.root, sheet)
    if ratio > steel.root:
        value = 0.7 * steel.E * Sc / ratio**2
        limits.append(sheet.step("Mflb", value, "0.7 * E * Sc / bt^2", "F9-7"))
    elif ratio > 0.38 * steel.root:
        limits.append(_noncompact(shape, steel, limits[0], ("Sc", Sc), "F9-6", sheet))
    return limits


def _stem(steel: Steel, Sc: float, x: float, sheet: Sheet) -> list[Step]:
    """x is the width over the thickness, in multiples of sqrt(E / Fy)."""
    if x > 1.03:
        return [sheet.step("Mlb", 0.69 * steel.Fy * Sc / x**2, "0.69 * E * Sc / bt^2", "F9-11")]
    value, formula = (
        (2.55 - 1.84 * x) * steel.Fy * Sc,
        "(2.55 - 1.84 * bt * sqrt(Fy / E)) * Fy * Sc",
    )
    return [sheet.step("Mlb", value, formula, "F9-10")] if x > 0.84 else []


def _leg(steel: Steel, Sc: float, x: float, sheet: Sheet) -> list[Step]:
    """The legs of a double angle buckle as those of a single one."""
    if x > 0.91:
        return [sheet.step("Mlb", 0.71 * steel.Fy * Sc / x**2, "0.71 * E * Sc / bt^2", "F10-8")]
    value, formula = (
        (2.43 - 1.72 * x) * steel.Fy * Sc,
        "(2.43 - 1.72 * bt * sqrt(Fy / E)) * Fy * Sc",
    )
    return [sheet.step("Mlb", value, formula, "F10-7")] if x > 0.54 else []


def _tube(shape: SteelShape, steel: Steel, axis: str, sheet: Sheet) -> list[Step]:
    if shape.kind == "ANGLE":
        raise NotCovered("single angles in flexure are not implemented", "F10")
    if shape.kind == "BOX":
        return _box(shape, steel, axis, sheet)
    ratio = round_slenderness(shape, steel, "F8")
    limits = [sheet.step("Mp", steel.Fy * shape.Zx, "Fy * Zx", "F8-1")]
    if ratio > 0.31:
        value = 0.33 / ratio * steel.Fy * shape.Sx
        limits.append(sheet.step("Mlb", value, "0.33 * E / (d / tw) * Sx", "F8-3"))
    elif ratio > 0.07:
        value = (0.021 / ratio + 1) * steel.Fy * shape.Sx
        limits.append(sheet.step("Mlb", value, "(0.021 * E / (d / tw) + Fy) * Sx", "F8-2"))
    return limits


def _box(shape: SteelShape, steel: Steel, axis: str, sheet: Sheet) -> list[Step]:
    if axis == "x":
        Z, S, inertia, depth, flange, web = shape.Zx, shape.Sx, shape.Ix, shape.d, shape.b, shape.h
    else:
        Z, S, inertia, depth, flange, web = shape.Zy, shape.Sy, shape.Iy, shape.bf, shape.h, shape.b
    wall = shape.tw
    if web / wall > 5.70 * steel.root:
        raise NotCovered("the webs of the tube are slender", "F7")
    limits = [sheet.step("Mp", steel.Fy * Z, f"Fy * Z{axis}", "F7-1")]

    def noncompact(symbol: str, ratio: float, slope: float, start: float, clause: str) -> None:
        sheet("bt", ratio, "[flat width over thickness]")
        value = steel.Fy * (Z - (Z - S) * (slope * ratio / steel.root - start))
        formula = f"Mp - (Mp - Fy * S{axis}) * ({slope} * bt * sqrt(Fy / E) - {start})"
        limits.append(sheet.step(symbol, value, formula, clause))

    if flange / wall > 1.40 * steel.root:
        be = effective_width(flange, wall, steel.root, True)
        sheet("be", be, "[effective width of the compressed flange]", "F7-4")
        lost, arm = (flange - be) * wall, (depth - wall) / 2
        shift = lost * arm / (shape.A - lost)
        inertia -= lost * (arm**2 + wall**2 / 12) + (shape.A - lost) * shift**2
        Se = sheet("Se", inertia / (depth / 2 + shift), "[about the shifted centroid]", "F7.2")
        limits.append(sheet.step("Mflb", steel.Fy * Se, "Fy * Se", "F7-3"))
    elif flange / wall > 1.12 * steel.root:
        noncompact("Mflb", flange / wall, 3.57, 4.0, "F7-2")
    if web / wall > 2.42 * steel.root:
        noncompact("Mwlb", web / wall, 0.305, 0.738, "F7-5")
    return limits
