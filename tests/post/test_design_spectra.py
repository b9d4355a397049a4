"""Steel members under static cases and a spectrum together."""

import pytest
from pytest import approx

from tests.helpers import run

# A cantilever with one mass: the spectrum gives it a force of 0.01 * 200 = 2 along X or Y, and
# nothing along Z.
POST = """
UNITS KIP IN
COORDINATES / 1 / 2 0 0 120 / 3 0 0 50
MATERIAL 1 ELASTIC E=29000 NU=0.3
EGROUP 1 BEAM
SECTION 1 {section}
{mesh}
FIXBOUNDARIES / 1
MASSES / 2 0.01 0.01 0
FREQUENCIES NEIG=2
LOADS CONCENTRATED / 2 X {push} / 2 Y {push} / 2 Z 30
"""
SPECTRUM = (
    "RSPECTRUM 1 / 5 / 0 200 / 100 200",
    "MODAL-COMBINATION 1 DIRECTION=X",
    "MODAL-COMBINATION 2 DIRECTION=Y",
)
STEEL = "STEEL-MEMBERS FY=50 FU=65 NETAREA=1 LB=0 / 1 1 2"


def post(push=0.5, section="AISC W10X33", mesh="GLINE 1 2"):
    return run(POST.format(**locals()))


@pytest.mark.parametrize("push", [0.5, -0.5])
@pytest.mark.parametrize(
    "mesh",
    ["GLINE 1 2", "ENODES / 1 0 1 3 / 2 0 2 3", "GLINE 1 2\nEDATA / ENTRIES EL RIGID1 / 1 9"],
)
def test_each_force_of_a_spectrum_acts_the_worse_way(push, mesh):
    checks = post(push, mesh=mesh).table(
        *SPECTRUM,
        "CASE-COMBINATION 1 FUNCTION=THIRTYPERCENT / 1 1 MODAL / 2 1 MODAL",
        "CASE-COMBINATION 2 / 1 1 / 1 -1.5 COMBINATION",
        "DESIGN-LOADS / 2",
        STEEL,
        "DESIGN CHECKS",
    )
    shear = 0.5 + 1.5 * 2
    for check, demand in (
        ("SHEAR-X", shear),
        ("FLEXURE-X", 120 * shear),
        ("FLEXURE-Y", 120 * shear),
    ):
        assert checks.cell("DEMAND", CHECK=check) == approx(demand, 1e-6)
    parts = [checks.cell("RATIO", CHECK=name) for name in ("TENSION", "FLEXURE-X", "FLEXURE-Y")]
    assert checks.cell("RATIO", CHECK="INTERACTION") == approx(sum(parts) - parts[0] / 2)


def test_forces_that_are_worst_in_opposite_senses_still_interact():
    ratios = []
    for sign in (1, -1):
        folder = run(
            POST.format(section="AISC W10X33", mesh="GLINE 1 2", push=0) + f"2 X 1 / 2 Y {sign}"
        )
        script = ("CASE-COMBINATION 1 / 1 / 1 1 MODAL / 2 1 MODAL", "DESIGN-LOADS / 1", STEEL)
        ratios.append(folder.table(*SPECTRUM, *script, "DESIGN").cell("RATIO"))
    # H1-1b, with A = 9.71, Zx = 38.8 and Zy = 14.0.
    assert ratios == approx([(30 / 9.71 / 2 + 360 / 38.8 + 360 / 14) / 45] * 2, 1e-3)


@pytest.mark.parametrize(
    ("combination", "member", "reason"),
    [
        ("/ 1 1 MODAL", STEEL, "add the gravity cases"),
        ("FUNCTION=SRSS / 1 / 1 1 MODAL", STEEL, "is an envelope"),
        ("FUNCTION=MAX / 1 / 1 1 MODAL", STEEL, "is an envelope"),
        ("/ 1 / 1 1 MODAL", "CONCRETE-COLUMNS FC=4 FY=60 COVER=1.5 BAR=8 / 1 1 2", "only steel"),
    ],
)
def test_what_cannot_take_a_spectrum_is_refused(combination, member, reason):
    folder = post(section="AISC W10X33" if member == STEEL else "RECTANGULAR 16 16")
    script = (*SPECTRUM, f"CASE-COMBINATION 1 {combination}", "DESIGN-LOADS / 1", member, "DESIGN")
    assert (
        reason in folder.write("a.post", "\n".join(script)).fea("post", "a.post", status=2).stderr
    )
