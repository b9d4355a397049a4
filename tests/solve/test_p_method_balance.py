"""What curved p-elements must balance: moments, and the energy of free expansion."""

import numpy as np
import pytest

from tests.helpers import run
from tests.solve.test_p_method import ring


def test_the_nodal_forces_of_curved_elements_leave_no_moment_over():
    deck = ring(8, "ORDER=5", "LOADS ELEMENT TYPE=FORCE INPUT=LINES / 3 4 Z 1")
    folder = run(deck.replace("EL2=", "EL1=2 EL2="))
    forces, nodes = folder.tables("ELIST EL1 SELECT=NODAL-FORCES", "LIST COORDINATES")
    xyz = np.array([nodes.where(NODE=node).array("X Y Z")[0] for node in forces["NODE"]])
    moments = np.cross(xyz, forces.array("FX FY FZ")) + forces.array("MX MY MZ")
    assert np.abs(moments).max() > 0.1
    assert moments.sum(axis=0) == pytest.approx(0, abs=1e-9)


def test_free_expansion_stores_no_strain_energy():
    folder = run(ring(8, "ERROR=0.1", "LOADS THERMAL INPUT=ZONE ZONE1=EG1 / 100", "STRESS"))
    assert folder.table("LIST CONVERGENCE")["ENERGY"] == pytest.approx(0, abs=1e-12)
