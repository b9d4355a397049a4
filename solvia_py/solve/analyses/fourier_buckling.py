"""Linear buckling of a body of revolution under axisymmetric loads, in a range of harmonics."""

import numpy as np
from scipy import sparse

from solvia_py.diagnostics import InputError, Report, Unsolvable, counted
from solvia_py.linalg.buckling import Pencil, lowest_factors
from solvia_py.linalg.definite import Singular
from solvia_py.model.results import Results
from solvia_py.model.revolution import FourierBuckling
from solvia_py.model.stability import Buckling
from solvia_py.solve.analyses.buckling import ABSURD_MOTION, NONCONSERVATIVE, SERIES
from solvia_py.solve.fourier.harmonic import HarmonicStructure, harmonic_structure
from solvia_py.solve.fourier.search import Found, Prestress, lowest_harmonic, store_ranked
from solvia_py.solve.stability.follower import is_pressure
from solvia_py.solve.structure import Structure


def run(request: FourierBuckling, structure: Structure, results: Results, report: Report) -> str:
    model, each = structure.model, request.each
    times = [each.scaled] if each.constant is None else [each.scaled, each.constant]
    states = [Prestress(model, time, each.conditions, each.place, report) for time in times]
    if each.follower and not any(is_pressure(load) for state in states for _, load in state.loads):
        raise InputError("FOLLOWER acts on pressure, and these loads have none", each.place)
    found = []
    for harmonic in request.harmonics.tolist():
        with harmonic_structure(model, harmonic, report) as own:
            found.append(_lowest(each, own, states))
    if not (found := [part for part in found if len(part.values)]):
        raise Unsolvable(
            "no positive multiple of the loads makes the structure buckle in these harmonics",
            each.place,
        )
    order = store_ranked(found, model, results, SERIES, True)
    factors = np.concatenate([part.values for part in found])[order]
    results.append(SERIES, "summary/FACTOR", factors[:, None], ["FACTOR"])
    lowest = lowest_harmonic(found, request.harmonics, "factor", report, each.place)
    return (
        f"buckling: {counted(len(order), 'mode')}, "
        f"the lowest at a factor of {factors[0]:.6g} in harmonic {lowest}"
    )


def _lowest(request: Buckling, structure: HarmonicStructure, states: list[Prestress]) -> Found:
    """`states` are that of the scaled loads, and that of the constant ones if there are any."""
    unknowns, solver = structure.static_unknowns, structure.static_solver
    matrices = [sparse.csr_array((len(unknowns),) * 2)] * 2
    for index, state in enumerate(states):
        matrix = state.stiffness(structure)
        matrix = matrix + state.following(structure) if request.follower else matrix
        matrices[index] = unknowns.reduce(matrix)
    scaled, constant = ((each + each.T) / 2 for each in matrices)
    elastic = unknowns.reduce(structure.stiffness)
    pencil = Pencil(elastic + constant, scaled, lambda: structure.root @ unknowns.basis, constant)
    limit = ABSURD_MOTION / states[0].travel if states[0].travel else np.inf
    guides = unknowns.basis.T @ structure.rigid_motions(np.zeros(3))
    try:
        (factors, vectors, counted), _ = lowest_factors(pencil, request.count, limit, guides)
    except Singular:
        text = "the CONSTANT loads alone are at or above the buckling load; lower them"
        raise Unsolvable(text, request.place) from None
    if not counted:
        text = "round-off prevents the count that proves no mode was skipped; use longer elements"
        structure.report.warn(text, request.place)
    if request.follower and len(factors):
        left_out = (matrices[0] - scaled) @ vectors * factors + (matrices[1] - constant) @ vectors
        if (left_out * solver.solve(left_out)).sum(axis=0).max() > NONCONSERVATIVE:
            raise Unsolvable(
                "this following pressure is not conservative, as at a free edge, so the structure "
                "may flutter rather than buckle; remove FOLLOWER, or support the edge",
                request.place,
            )
    shapes = unknowns.basis @ vectors
    travels = shapes[np.arange(len(shapes)) % 6 < 3]
    peaks = travels[np.abs(travels).argmax(axis=0), np.arange(len(factors))]
    return Found(structure.model.harmonic, factors, {"DISPLACEMENT": shapes / peaks})
