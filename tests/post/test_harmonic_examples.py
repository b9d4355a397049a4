"""The SOLVIA manual's decks of harmonic response, unchanged, against its printed values."""

import pytest

from tests.helpers import MANUAL_DECKS, Folder, listings, needs_manual_decks

pytestmark = needs_manual_decks


def listed(folder, name):
    deck = MANUAL_DECKS / f"{name}.in"
    return listings(folder.fea("run", deck, "--no-plots", "--format", "csv").stdout)


def printed(value):
    """To half a unit in the last digit."""
    digits, power = value.lstrip("-").split("E")
    return pytest.approx(float(value), abs=0.5 * 10.0 ** (int(power) + 2 - len(digits)))


def test_a81_joins_the_modes_of_two_runs():
    folder = Folder()
    listed(folder, "a81a")
    stress, deflection = [each for each in listed(folder, "a81b") if "PHASE" in each]
    assert len(stress["VALUE"]) == 99
    assert stress.cell("VALUE", FREQUENCY=9) == printed("5.616E6")
    assert deflection.cell("VALUE", FREQUENCY=9) == printed("1.375E-3")


def test_modes_of_runs_on_the_same_supports_are_not_counted_twice():
    folder = Folder().write("again.in", "DATABASE OPEN\nFREQUENCIES NEIG=2\n")
    listed(folder, "a81a")
    folder.fea("run", "again.in")
    script = "DATABASE ADD / DAMPING 1 / 1 2 TO 4 2 / NHARMONIC NODE=2 DIRECTION=3 FSTART=9 / 2 3 1"
    assert "count twice" in folder.fea("post", "-c", script, status=2).stderr


def test_a86():
    folder = Folder()
    moved, accelerated, fed, speed, flow, total, forces, nodes, _ = listed(folder, "a86")
    assert len(moved["VALUE"]) == 80
    assert moved.cell("VALUE", FREQUENCY=10) == printed("3.04E-4")
    assert nodes.cell("UX", NODE=3) == printed("3.04E-4")
    assert speed.cell("VALUE", FREQUENCY=10) == printed("1.91E-2")
    assert accelerated.cell("VALUE", FREQUENCY=10) == printed("1.20E0")
    assert forces.cell("FR", ELEMENT=4) == printed("1.00E-2")
    assert flow.cell("P-ACTIVE", ELEMENT=4) == printed("-8.32E-5")
    assert fed.cell("VALUE", FREQUENCY=10) == printed("6.95E-3")
    assert total.cell("ENERGY") == printed("1.49E-4")
    assert abs(folder.table("NLIST RESPONSETYPE=REAL")["UX"]).max() == printed("2.2898E-5")


def test_a95_is_solved_although_its_cube_can_spin():
    folder = Folder()
    tables = listed(folder, "a95")
    flows, totals = tables[1], tables[2].where(TIME=2)
    fed = [each.cell("VALUE", FREQUENCY=2) for each in (tables[0], *tables[3:])]
    for group, power in enumerate((fed[:2], fed[2:6], fed[6:]), 1):
        assert sum(power) == printed("4.872E-2")
        assert flows.cell("P-ACTIVE", GROUP=group) == printed("2.436E-2")
        assert totals.cell("DISSIPATED-POWER", GROUP=group) == printed("4.872E-2")
        assert totals.cell("ENERGY", GROUP=group) == printed("2.088E-3")
    assert folder.table("NLIST N1 RESPONSETYPE=REAL TIME=2").cell("UZ") == printed("-4.8375E-3")


def test_a85_sends_power_from_the_load_to_the_damper():
    folder = Folder()
    (fed,) = listed(folder, "a85")
    assert len(fed["VALUE"]) == 25
    total, flow = folder.tables("SUMMATION ENERGY TIME=ALL", "ELIST E68 SELECT=POWER TIME=ALL")
    assert total["DISSIPATED-POWER"] == pytest.approx(fed["VALUE"])
    assert (flow["P-ACTIVE-X"] > 0).all()
