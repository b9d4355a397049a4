"""What every element of every family must do."""

import importlib
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import eigh
from scipy.spatial.transform import Rotation

from solvia_py.elements.family import family_of
from solvia_py.solve.assembly import assemble
from tests.elements.meshes import box, mesh_deck, model_of

MODULES = sorted(path.stem for path in Path(__file__).parent.glob("cases*.py"))
CASES = [
    case for name in MODULES for case in importlib.import_module(f"tests.elements.{name}").CASES
]
E, NU, DENSITY = 1000.0, 0.3, 2.0


def over(cases):
    return pytest.mark.parametrize("case", cases, ids=[case.name for case in cases])


def is_ring(case):
    return "AXISYMMETRIC" in case.group


def model(case, xyz, elements, poisson=NU):
    material = f"MATERIAL 1 ELASTIC E={E} NU={poisson} DENSITY={DENSITY}"
    return model_of(mesh_deck(xyz, elements, material, case.group, case.row))


def stiffness(of):
    return assemble(of, lambda elements: elements.stiffness(), "").toarray()


def mass(of, lumped=False):
    return assemble(of, lambda elements: elements.mass(lumped), "").toarray()


@cache
def patch(case):
    return model(case, *box(case.cell, 2, 0.25))


def volume(case):
    """Of the patch; the unit square spans half a unit of volume in one radian about Z."""
    return case.section / (2 if is_ring(case) else 1)


def inside(xyz):
    spanned = np.ptp(xyz, axis=0) > 0
    return (np.abs(xyz[:, spanned] - 0.5) < 0.5 - 1e-9).all(axis=1)


@over(CASES)
def test_zero_energy_modes(case):
    (block,) = patch(case).blocks
    matrices = family_of(block)(block, patch(case)).stiffness()
    assert np.abs(matrices - matrices.mT).max() < 1e-12 * matrices.max()
    values = np.linalg.eigvalsh(matrices)
    values /= values[:, -1:]
    assert (np.abs(values[:, : case.zero_modes]) < 1e-13).all()
    assert (values[:, case.zero_modes] > 1e-9).all()


@over(CASES)
def test_constant_strain_leaves_inner_nodes_in_balance_and_stores_the_exact_energy(case):
    xyz = patch(case).nodes.xyz
    spanned = np.ptp(xyz, axis=0) > 0
    gradient = np.array([[1.0, 2, -1], [0.5, -3, 4], [2, 1, 2.5]]) * np.outer(spanned, spanned)
    if is_ring(case):
        gradient = np.diag(gradient.diagonal())
    spin = (gradient - gradient.T)[[2, 0, 1], [1, 2, 0]] / 2
    motion = np.c_[xyz @ gradient.T, np.tile(spin, (len(xyz), 1))]
    forces = (stiffness(patch(case)) @ motion.ravel()).reshape(-1, 6)
    assert inside(xyz).any() and np.abs(forces[inside(xyz)]).max() < 1e-10 * E

    strain = (gradient + gradient.T) / 2
    strain[0, 0] += strain[1, 1] * is_ring(case)
    is_thick = spanned.all() or is_ring(case) or "STRAIN" in case.group
    lame = E * NU / (1 + NU) / (1 - 2 * NU if is_thick else 1 - NU)
    work = lame * strain.trace() ** 2 + E / (1 + NU) * (strain**2).sum()
    work = E * strain[2, 2] ** 2 if spanned.sum() == 1 else work
    assert (forces * motion).sum() == pytest.approx(work * volume(case), rel=1e-10)


def test_constant_curvature_in_plates_and_shells(subtests):
    curvature = np.array([[1.0, 0.7], [0.7, -2.0]])
    for case in (case for case in CASES if case.bends):
        with subtests.test(case.name):
            xyz = patch(case).nodes.xyz
            slopes, motion = xyz[:, 1:] @ curvature, np.zeros((len(xyz), 6))
            motion[:, 0] = (slopes * xyz[:, 1:]).sum(axis=1) / 2
            motion[:, 4], motion[:, 5] = slopes[:, 1], -slopes[:, 0]
            forces = (stiffness(patch(case)) @ motion.ravel()).reshape(-1, 6)
            rigidity = E * case.section**3 / 12 / (1 - NU**2)
            work = rigidity * (NU * curvature.trace() ** 2 + (1 - NU) * (curvature**2).sum())
            assert np.abs(forces[inside(xyz)]).max() < 1e-8 * rigidity
            assert (forces * motion).sum() == pytest.approx(work, rel=1e-8)


@over(CASES)
def test_both_mass_matrices_hold_the_whole_mass(case):
    consistent, lumped = (mass(patch(case), lumped)[2::6, 2::6] for lumped in (False, True))
    assert [consistent.sum(), lumped.sum()] == pytest.approx([DENSITY * volume(case)] * 2)
    assert np.count_nonzero(lumped > 1e-6 * lumped.max()) == len(lumped)
    assert np.linalg.eigvalsh(consistent).min() > 0
    if not case.bends:
        xyz = patch(case).nodes.xyz
        assert (lumped @ xyz).sum(axis=0) == pytest.approx((consistent @ xyz).sum(axis=0))


@over([case for case in CASES if case.turns != "NEVER"])
def test_matrices_turn_with_the_model(case):
    turn = Rotation.from_rotvec(
        [0.7, *np.multiply([-0.4, 1.1], case.turns == "FREELY")]
    ).as_matrix()
    xyz, elements = box(case.cell, 2, 0.25)
    turned = model(case, xyz @ turn.T + [3, -2, 5], elements)
    for matrix in (stiffness, mass):
        before = matrix(patch(case)).reshape(2 * len(xyz), 3, -1, 3).swapaxes(1, 2)
        after = matrix(turned).reshape(2 * len(xyz), 3, -1, 3).swapaxes(1, 2)
        assert np.abs(turn @ before @ turn.T - after).max() < 1e-10 * np.abs(before).max()


@over(CASES)
def test_the_frequency_of_a_rod_converges_at_twice_the_degree(case):
    errors = []
    for count in (3, 6):
        xyz, elements = box(case.cell, (1, count, count))
        xyz[:, 2] += 0.3 * xyz[:, 1] * xyz[:, 2] * (1 - xyz[:, 2])
        rod = model(case, xyz, elements, poisson=0)
        free = np.ix_(*[6 * np.flatnonzero(xyz[:, 2] > 1e-9) + 2] * 2)
        lowest = eigh(stiffness(rod)[free], mass(rod)[free], subset_by_index=(0, 0))[0][0]
        errors.append(abs(lowest / (np.pi**2 / 4 * E / DENSITY) - 1))
    assert errors[1] < 0.03**case.degree
    assert np.log2(errors[0] / errors[1]) > 2 * case.degree - 0.4
