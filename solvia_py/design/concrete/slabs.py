"""Flat slabs with bars along x and y. Forces, moments and areas are per unit width."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solvia_py.design.concrete.flexure import DEEPEST_AXIS, block_depth
from solvia_py.design.concrete.materials import PHI_FLEXURE, PHI_SHEAR, Concrete
from solvia_py.design.findings import Finding, unchecked, worst_of_each

LAYERS = ("TOP-X", "TOP-Y", "BOTTOM-X", "BOTTOM-Y")
NEGLIGIBLE_PULL = 0.02  # of what the least steel carries


class Slab(NamedTuple):
    concrete: Concrete
    thickness: np.ndarray  # (point,)
    insets: np.ndarray  # (layer,) from its face to the centre of its bars
    nodes: np.ndarray  # (point,) their numbers, for remarks
    minimum: bool = True
    punching: bool = True

    @property
    def depths(self) -> np.ndarray:
        return self.thickness[:, None] - self.insets


class Resultants(NamedTuple):
    """Of one combination."""

    moments: np.ndarray  # (point, 3) xx, yy, xy; positive if they stretch the top
    membrane: np.ndarray  # (point, 3) likewise
    shear: np.ndarray  # (point,) the size of the transverse shear
    combination: float = 1.0


class Design(NamedTuple):
    """Over all combinations; arrays are (point, layer)."""

    moments: np.ndarray
    areas: np.ndarray  # NaN where the slab is too thin
    ratios: np.ndarray
    findings: list[Finding]


def wood_armer(moments: np.ndarray) -> np.ndarray:
    """(..., 2) design moments for the face that positive (..., 3) moments stretch (Wood, 1968)."""
    twist = np.abs(moments[..., 2:])
    # Where the other direction needs no steel, its compression carries part of the twist.
    relief = np.maximum(np.maximum(twist, -moments[..., 1::-1]), np.finfo(float).tiny)
    return np.maximum(moments[..., :2] + twist**2 / relief, 0)


def least_ratio(concrete: Concrete) -> float:
    """Of steel to gross area, by 10.5.4 and 7.12.2.1."""
    grade = concrete.fy / concrete.units.ksi
    return 0.002 if grade < 59.5 else max(0.0014, 0.0018 * min(1, 60 / grade))


def greatest_moment(d: np.ndarray, concrete: Concrete) -> np.ndarray:
    """The design strength at which a section stops being tension-controlled."""
    deepest = concrete.beta1 * DEEPEST_AXIS * d
    return PHI_FLEXURE * 0.85 * concrete.fc * deepest * (d - deepest / 2)


def design(slab: Slab, loads: Sequence[Resultants]) -> Design:
    concrete, limits = slab.concrete, greatest_moment(slab.depths, slab.concrete)
    moments, findings = np.zeros_like(limits), []
    for each in loads:
        own = np.hstack([wood_armer(each.moments), wood_armer(-each.moments)])
        own[own < 1e-6 * own.max()] = 0
        moments = np.maximum(moments, own)
        found = [_flexure(slab, each, own, limits, layer) for layer in range(len(LAYERS))]
        found += [_shear(slab, each), *_membrane(slab, each)]
        findings += [finding._replace(combination=each.combination) for finding in found]
    blocks = block_depth(moments / PHI_FLEXURE, 1.0, slab.depths, concrete.fc)
    areas = 0.85 * concrete.fc * blocks / concrete.fy
    if slab.minimum:
        areas = np.maximum(areas, (moments > 0) * least_ratio(concrete) * slab.thickness[:, None])
    areas[moments > limits] = np.nan
    return Design(moments, areas, moments / limits, worst_of_each(findings))


def _flexure(
    slab: Slab, load: Resultants, moments: np.ndarray, limits: np.ndarray, layer: int
) -> Finding:
    point = int((moments[:, layer] / limits[:, layer]).argmax())
    concrete, d, moment = slab.concrete, slab.depths[point, layer], moments[point, layer]
    sheet = concrete.sheet(d=d, h=slab.thickness[point])
    for symbol, value in zip(("Mxx", "Myy", "Mxy"), load.moments[point], strict=True):
        sheet(symbol, value, f"[at node {slab.nodes[point]}]")
    own, other = ("Myy", "Mxx") if layer % 2 else ("Mxx", "Myy")
    own, other = (own, f"-{other}") if layer < 2 else (f"-{own}", other)
    twist = f" + Mxy^2 / max(abs(Mxy), {other})" if load.moments[point, 2] else ""
    sheet("Mu", moment, f"max(0, {own}{twist})" if moment else "[none]", "13.5.1")
    sheet("amax", concrete.beta1 * DEEPEST_AXIS * d, "0.375 * beta1 * d", "10.3.4")
    limit = sheet(
        "phiMmax", limits[point, layer], "0.9 * 0.85 * fc * amax * (d - amax / 2)", "10.2.7"
    )
    if moment <= limit:
        a = float(block_depth(moment / PHI_FLEXURE, 1.0, d, concrete.fc))
        sheet("a", a, "d - sqrt(d^2 - 2 * Mu / (0.9 * 0.85 * fc))", "10.2.7")
        sheet("As", 0.85 * concrete.fc * a / concrete.fy, "0.85 * fc * a / fy", "10.2.7")
    if slab.minimum:
        ratio = least_ratio(concrete)
        sheet("Asmin", ratio * slab.thickness[point], f"{ratio:.6g} * h", "10.5.4")
    remark = f"at node {slab.nodes[point]}"
    return Finding(LAYERS[layer], "10.2, 10.3.4", moment, limit, sheet=sheet, remark=remark)


def _shear(slab: Slab, load: Resultants) -> Finding:
    if slab.punching:
        reason = "punching is not implemented; say PUNCHING=NO if nothing can punch it"
        return unchecked("SHEAR", reason, "11.12")
    depths = slab.depths.min(axis=1)
    point = int((load.shear / depths).argmax())
    sheet = slab.concrete.sheet(d=depths[point])
    shear = sheet("Vu", load.shear[point], f"[at node {slab.nodes[point]}]")
    strength = PHI_SHEAR * 2 * slab.concrete.shear_root * depths[point]
    sheet("phiVc", strength, "0.75 * 2 * min(sqrt(fc / psi), 100) * psi * d", "11.3.1.1")
    remark = f"at node {slab.nodes[point]}"
    return Finding("SHEAR", "11.3.1.1", shear, strength, sheet=sheet, remark=remark)


def _membrane(slab: Slab, load: Resultants) -> Iterator[Finding]:
    xx, yy, xy = load.membrane.T / slab.thickness
    mean, radius, concrete = (xx + yy) / 2, np.hypot((xx - yy) / 2, xy), slab.concrete
    pulled = (mean + radius).max() > NEGLIGIBLE_PULL * least_ratio(concrete) * concrete.fy
    if pulled or (radius - mean).max() >= 0.1 * concrete.fc:
        yield unchecked("MEMBRANE", "forces in its plane are too large to neglect", "10.2")
