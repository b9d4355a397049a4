"""Chapter G, and the torsion of tubes from section H3. Each function gives a design strength."""

from math import pi, sqrt

from solvia_py.design.catalogue import SteelShape
from solvia_py.design.findings import NotCovered, Sheet, Step
from solvia_py.design.steel.grade import PHI, Steel

# How many walls carry the shear along x and along y, and kv of those along y.
_WALLS = {
    "I": (2, 1, 5.0),
    "CHANNEL": (2, 1, 5.0),
    "TEE": (1, 1, 1.2),
    "ANGLE": (1, 1, 1.2),
    "DOUBLE-ANGLE": (2, 2, 1.2),
}


def shear(shape: SteelShape, steel: Steel, along: str, length: float, sheet: Sheet) -> Step:
    """With no stiffeners and no tension field. `along` is x or y."""
    if shape.kind == "ROUND":
        Fcr = _round_stress(shape, steel, length, (1.60, 0.78), ("G6-2a", "G6-2b"), sheet)
        return sheet.step("phiVn", PHI * Fcr * shape.A / 2, "0.9 * Fcr * A / 2", "G6-1")
    flat, wall, text = (shape.h, shape.tw, "h") if along == "y" else (shape.b, shape.tf, "b")
    ratio = sheet("ht", flat / wall, "h / tw" if along == "y" else "b / tf")
    if shape.kind == "BOX":
        area, kv = sheet("Aw", 2 * flat * wall, f"2 * {text} * tw", "G5"), 5.0
    else:
        flanges, webs, kv = _WALLS[shape.kind]
        if along == "y":
            area = sheet("Aw", webs * shape.d * wall, f"{webs} * d * tw", "G2.1")
        else:
            area, kv = sheet("Aw", flanges * shape.bf * wall, f"{flanges} * bf * tf", "G7"), 1.2
    if ratio >= 260:
        raise NotCovered("the web needs stiffeners", "G2.2")
    if shape.kind == "I" and along == "y" and ratio <= 2.24 * steel.root:
        return sheet.step("phiVn", 0.6 * steel.Fy * area, "1.0 * 0.6 * Fy * Aw", "G2.1(a)")
    x = ratio / (sqrt(sheet("kv", kv, clause="G2.1(b)")) * steel.root)
    if x <= 1.10:
        Cv = sheet("Cv", 1.0, "[yields before it buckles]", "G2-3")
    elif x <= 1.37:
        Cv = sheet("Cv", 1.10 / x, "1.10 * sqrt(kv * E / Fy) / ht", "G2-4")
    else:
        Cv = sheet("Cv", 1.51 / x**2, "1.51 * kv * E / (ht^2 * Fy)", "G2-5")
    return sheet.step("phiVn", PHI * 0.6 * steel.Fy * area * Cv, "0.9 * 0.6 * Fy * Aw * Cv", "G2-1")


def torsion(shape: SteelShape, steel: Steel, length: float, sheet: Sheet) -> Step:
    if shape.kind == "ROUND":
        Fcr = _round_stress(shape, steel, length, (1.23, 0.60), ("H3-2a", "H3-2b"), sheet)
    elif shape.kind != "BOX":
        raise NotCovered("torsion of open sections is not implemented", "H3.3")
    elif (ratio := sheet("ht", max(shape.h, shape.b) / shape.tw, "max(h, b) / tw")) > 260:
        raise NotCovered("h/t of the tube is above 260", "H3.1")
    elif ratio <= 2.45 * steel.root:
        Fcr = sheet("Fcr", 0.6 * steel.Fy, "0.6 * Fy", "H3-3")
    elif ratio <= 3.07 * steel.root:
        value = 0.6 * steel.Fy * 2.45 * steel.root / ratio
        Fcr = sheet("Fcr", value, "0.6 * Fy * 2.45 * sqrt(E / Fy) / ht", "H3-4")
    else:
        Fcr = sheet("Fcr", 0.458 * pi**2 * steel.E / ratio**2, "0.458 * pi^2 * E / ht^2", "H3-5")
    return sheet.step("phiTn", PHI * Fcr * shape.C, "0.9 * Fcr * C", "H3-1")


def _round_stress(
    shape: SteelShape,
    steel: Steel,
    length: float,
    factors: tuple[float, float],
    clauses: tuple[str, str],
    sheet: Sheet,
) -> float:
    """Shear buckling of a short tube and of a long one; the whole length stands for Lv."""
    ratio, (short, long) = shape.d / shape.tw, factors
    first = short * steel.E / (sqrt(sheet("L", length) / shape.d) * ratio**1.25)
    sheet("Fshort", first, f"{short} * E / (sqrt(L / d) * (d / tw)^1.25)", clauses[0])
    second = sheet("Flong", long * steel.E / ratio**1.5, f"{long} * E / (d / tw)^1.5", clauses[1])
    return sheet(
        "Fcr", min(max(first, second), 0.6 * steel.Fy), "min(max(Fshort, Flong), 0.6 * Fy)"
    )
