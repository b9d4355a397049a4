"""Checks a static solution: the balance of the whole, and the residual at each unknown."""

from typing import NamedTuple

import numpy as np

from solvia_py.diagnostics import Report, Unsolvable
from solvia_py.elements.family import family_of
from solvia_py.model.mesh import FORCES
from solvia_py.solve.structure import Structure

COLUMNS = (*FORCES, "BALANCE", "RESIDUAL")
DOUBTFUL = 1e-5
UNBALANCED = 1e-3


class Equilibrium(NamedTuple):
    """Per step. The two errors are fractions of the total of all forces acting."""

    resultants: np.ndarray  # (step, 6) of loads and reactions, about the middle of the model
    balance: np.ndarray
    residual: np.ndarray
    place: int  # of the node with the largest residual

    def as_array(self) -> np.ndarray:
        return np.c_[self.resultants, self.balance, self.residual]


def measure(
    structure: Structure,
    forces: np.ndarray,
    reactions: np.ndarray,
    unbalanced: np.ndarray,
    driving: np.ndarray,
) -> Equilibrium:
    """Arrays are (unknown, step): `unbalanced` is K u - f, `driving` any further scale of force."""
    model = structure.model
    xyz, levers = model.nodes.xyz, model.nodes.levers[:, None]
    acting = forces + reactions + structure.restraints.constraint_forces(unbalanced)
    resultants = (structure.rigid_motions((xyz.min(0) + xyz.max(0)) / 2).T @ acting).T
    for block in model.blocks:
        balanced = family_of(block)(block.take(slice(1)), model).balanced
        resultants[:, np.setdiff1d(range(6), balanced)] = 0
    scale = ((np.abs(forces) + np.abs(reactions) + np.abs(driving)) / levers).sum(axis=0)
    scale[scale == 0] = 1
    basis = structure.static_unknowns.basis
    residual = np.abs(basis.T @ unbalanced) / (abs(basis).T @ levers)
    balance = np.abs(resultants / levers[:6, 0]).max(axis=1)
    labels = structure.static_unknowns.labels
    worst = labels[residual.max(axis=1).argmax()] if len(labels) else 0
    largest = residual.max(axis=0, initial=0)
    return Equilibrium(resultants, balance / scale, largest / scale, model.nodes.places[worst // 6])


def judge(equilibrium: Equilibrium, report: Report, place: int) -> None:
    balance, residual = equilibrium.balance.max(), equilibrium.residual.max()
    place = place or equilibrium.place
    cause = "the stiffnesses differ too widely, or the elements are too short"
    if not balance < UNBALANCED:
        raise Unsolvable(
            f"loads and reactions are out of balance by {balance:.0e} of their size: {cause}; "
            "use a rigid link in place of a very stiff element",
            place,
        )
    if (worst := max(balance, residual)) > DOUBTFUL:
        report.warn(
            f"round-off leaves errors of about {worst:.0e} of the total load in element forces, "
            f"and far less in displacements: {cause}",
            place,
        )
