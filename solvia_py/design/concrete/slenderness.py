"""Section 10.12: the magnified moment of a column that does not sway."""

from math import inf, pi
from typing import NamedTuple

from solvia_py.design.concrete.interaction import Outline
from solvia_py.design.concrete.materials import Concrete
from solvia_py.design.findings import NotCovered, Sheet


class Bending(NamedTuple):
    """About one axis."""

    axis: str
    klu: float
    moment: float  # the greatest along the column
    end_ratio: float | None  # M1 / M2, positive in single curvature; None under transverse load


class Magnified(NamedTuple):
    """Both are infinite if the column buckles."""

    moment: float
    least: float  # from the least eccentricity, which acts about one axis at a time
    critical: float  # 0.75 Pc


def magnified(
    thrust: float,
    beta_d: float,
    bending: Bending,
    outline: Outline,
    concrete: Concrete,
    sheet: Sheet,
) -> Magnified | None:
    """None if slenderness may be neglected."""
    n, klu, moment, end_ratio = bending
    h = sheet(f"h{n}", outline.depth if n == "x" else outline.width)
    gyration, spread = (0.25, 16) if outline.round else (0.3, 12)
    sheet(f"klu{n}", klu)
    slenderness = sheet(
        f"klur{n}", klu / (gyration * h), f"klu{n} / ({gyration} * h{n})", "10.11.2"
    )
    ratio = sheet(f"M1M2{n}", 1.0 if end_ratio is None else end_ratio, "[+ in single curvature]")
    limit = sheet(f"limit{n}", min(34 - 12 * ratio, 40), f"min(34 - 12 * M1M2{n}, 40)", "10.12.2")
    if slenderness <= limit:
        return None
    if slenderness > 100:
        raise NotCovered("k lu / r is above 100", "10.11.5")
    rigidity = 0.4 * concrete.Ec * outline.area * h**2 / spread / (1 + beta_d)
    sheet(f"EI{n}", rigidity, f"0.4 * Ec * Ag * h{n}^2 / {spread} / (1 + betad)", "10.12.3")
    critical = 0.75 * sheet(
        f"Pc{n}", pi**2 * rigidity / klu**2, f"pi^2 * EI{n} / klu{n}^2", "10.12.3"
    )
    if thrust >= critical:
        return Magnified(inf, inf, critical)
    Cm = sheet(f"Cm{n}", max(0.4, 0.6 + 0.4 * ratio), f"max(0.4, 0.6 + 0.4 * M1M2{n})", "10.12.3.1")
    growth = f"(1 - Pu / (0.75 * Pc{n}))"
    delta = max(1.0, Cm / (1 - thrust / critical))
    sheet(f"delta{n}", delta, f"max(1, Cm{n} / {growth})", "10.12.3")
    design = sheet(f"Mc{n}", delta * sheet(f"M2{n}", moment), f"delta{n} * M2{n}", "10.12.3")
    least = thrust * (0.6 * concrete.units.inch + 0.03 * h)
    if sheet(f"M2min{n}", least, f"Pu * (0.6 * inch + 0.03 * h{n})", "10.12.3.2") <= moment:
        return Magnified(design, 0.0, critical)
    least = sheet(f"Mcmin{n}", least / (1 - thrust / critical), f"M2min{n} / {growth}", "10.12.3.2")
    return Magnified(design, least, critical)
