"""The static state under one set of loads, with one-way members, to first or second order."""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solvia_py.diagnostics import Unsolvable
from solvia_py.linalg.definite import Singular
from solvia_py.model.stability import Conditions, LoadCombination
from solvia_py.solve import equilibrium
from solvia_py.solve.loading import Loading
from solvia_py.solve.stability.active_set import ActiveSet, Settled, Unstable
from solvia_py.solve.stability.contacts import Contacts
from solvia_py.solve.stability.stressing import (
    Condensed,
    ElementResults,
    Geometric,
    MemberBuckles,
    ScaledLoads,
    Stresses,
    Stressing,
)
from solvia_py.solve.stability.unheld import Unheld
from solvia_py.solve.structure import Structure

MOST_ITERATIONS = 100
CONVERGED = 1e-9
STALLED = 1e-6  # is enough, once round-off keeps the change from falling
RESERVE = 1e-4  # a load this close to buckling counts as at it


def pattern_factors(
    loading: Loading, times: np.ndarray, combinations: Mapping[int, LoadCombination]
) -> np.ndarray:
    """(step, pattern), where a time may be the number of a combination."""
    factors = loading.factors(times)
    for number, each in combinations.items():
        factors[times == number] = each.factors @ loading.factors(each.cases)
    return factors


class State(NamedTuple):
    settled: Settled
    loads: ScaledLoads  # the pressure of one-way foundations included
    results: ElementResults
    reactions: np.ndarray
    unbalanced: np.ndarray  # what supports and constraints carry
    balance: equilibrium.Equilibrium
    iterations: int
    stresses: Stresses | None = None  # after P-delta


class States:
    """`place` is where messages point."""

    def __init__(self, structure: Structure, conditions: Conditions, place: int) -> None:
        self.structure, self.conditions, self.place = structure, conditions, place
        self.contacts = Contacts(structure.model, conditions.one_way)
        self.active_set = ActiveSet(structure, self.contacts)
        self.loading = Loading(structure)
        self.loading.refuse_unresisted(structure.static_unknowns)

    @cached_property
    def stressing(self) -> Stressing:
        return Stressing(self.contacts.lifted)

    def factors(self, time: float) -> np.ndarray:
        return pattern_factors(self.loading, np.array([time]), self.conditions.combinations)[0]

    def name(self, time: float) -> str:
        if time in self.conditions.combinations:
            return f"combination {time:g}"
        if any(case for case, _ in self.loading.patterns):
            return f"load case {time:g}"
        return "the loads" if time == 1 else f"the loads of TIME {time:g}"

    def stresses(self, state: State) -> Stresses:
        if state.stresses is not None:
            return state.stresses
        links = self.structure.restraints.link_forces(state.unbalanced[:, None])
        return self.stressing.first_order(
            state.settled.displacements, state.loads, state.results, links
        )

    def first_order(self, factors: np.ndarray, what: str) -> State:
        state = self._solve(factors, self.loading.imposed @ factors, what)
        if state.settled.play is not None:
            names, place = self.structure.static_unknowns.name_motion(state.settled.play)
            slack = self.contacts.name(~state.settled.engaged)
            self.structure.report.warn(
                f"under {what}, with {slack} slack, nothing holds {names}: the forces are right, "
                "but these displacements are only one of many that fit",
                place,
            )
        return state

    def second_order(self, factors: np.ndarray, what: str) -> State:
        """Each pass solves with the geometric stiffness of the forces of the pass before."""
        stressing, twisting = self.stressing, self.conditions.twisting
        state = self._solve(factors, self.loading.imposed @ factors, what)
        stresses, iterations, last_change = self.stresses(state), state.iterations, np.inf
        bows = stresses.bows
        try:
            for _ in range(MOST_ITERATIONS):
                geometric = stressing.stiffness(stresses, twisting)
                condensed, acting = Condensed(geometric), stresses
                before, earlier_bows = state.settled.displacements, bows
                state = self._solve(factors, before, what, condensed, acting.bows)
                moved, iterations = state.settled.displacements, iterations + state.iterations
                bows, stresses = condensed.bows(moved, acting.bows), self.stresses(state)
                stressing.add_second_order(stresses, acting.beams, moved, bows, twisting)
                change = self._change(state, before, bows, earlier_bows)
                if change < CONVERGED or last_change <= change < STALLED:
                    break
                last_change = change
            else:
                # At the buckling load itself, round-off decides whether the passes settle.
                self.prove_stable(state, geometric.plus(RESERVE, geometric))
                raise Unsolvable(
                    f"P-delta does not converge under {what}: the structure is at the limit of "
                    "its stability, and buckles; stiffen it, or lower the loads",
                    self.place,
                )
            self.prove_stable(state, geometric.plus(RESERVE, geometric))
        except MemberBuckles as buckles:
            name, place = stressing.name_beam(buckles.beam)
            text = f"under {what}, {name} is at or above its buckling load even with its nodes held"
            raise Unsolvable(f"{text}; stiffen it, or lower the loads", place) from None
        except Unstable:
            slack = self.contacts.name(~state.settled.engaged)
            raise Unsolvable(
                f"under {what} the structure is at or above its buckling load"
                f"{f', with {slack} slack' * bool(slack)}, so P-delta has no stable solution; "
                "BUCKLING-LOADS without PDELTA gives the factor and the mode",
                self.place,
            ) from None
        unheld = Unheld(self.structure, self.structure.static_unknowns, geometric.nodal)
        unheld.refuse_tension(moved)
        unheld.warn_of_thrust()
        if twisting:
            stressing.turn_moments(stresses.elements, moved, bows)
        return state._replace(stresses=stresses, iterations=iterations)

    def prove_stable(self, state: State, geometric: Geometric) -> None:
        """Raises MemberBuckles or Unstable."""
        matrix = Condensed(geometric).matrix
        try:
            if len(self.structure.static_unknowns):
                self.active_set.solver(self.contacts.stiffness * state.settled.engaged, matrix)
        except Singular:
            raise Unstable from None

    def _change(
        self, state: State, before: np.ndarray, bows: np.ndarray, earlier_bows: np.ndarray
    ) -> float:
        moved, tiny = state.settled.displacements, np.finfo(float).tiny
        lever = self.structure.model.nodes.levers
        step, size = (np.abs(each * lever).max() for each in (moved - before, moved))
        # Bows are scaled to the root of their energy.
        energy = abs(moved @ state.settled.internal) + (bows**2).sum()
        return max(
            step / (size + tiny), np.sqrt(((bows - earlier_bows) ** 2).sum() / (energy + tiny))
        )

    def _solve(
        self,
        factors: np.ndarray,
        start: np.ndarray,
        what: str,
        condensed: Condensed | None = None,
        bows: np.ndarray | None = None,
    ) -> State:
        structure, contacts, loading = self.structure, self.contacts, self.loading
        scaled = ((factors[loading.pattern_of(load)], load) for load in structure.model.loads)
        loads = [(scale, load) for scale, load in scaled if scale]
        thrusts = contacts.thrusts(loads)
        play = contacts.clearance + thrusts / np.where(thrusts != 0, contacts.stiffness, 1)
        forces = loading.forces @ factors - contacts.gauge.T @ thrusts
        geometric = None if condensed is None else condensed.matrix
        if condensed is not None and bows is not None:
            forces -= condensed.held_forces(bows)
        try:
            settled = self.active_set.settle(forces, play, start, what, geometric)
        except Singular as singular:
            if geometric is not None:
                raise Unstable from None
            raise structure.static_unknowns.mechanism(singular) from None
        moved = settled.displacements
        if geometric is not None:
            # Its resultant is the moment that loads and reactions gain by being displaced.
            forces -= geometric @ moved
        unbalanced = settled.internal - forces
        reactions = self.active_set.bare.reactions(unbalanced, moved)
        reactions -= contacts.gauge.T @ (settled.forces * contacts.grounded)
        driving = np.abs(structure.stiffness @ (loading.imposed @ factors))
        driving += abs(contacts.gauge).T @ np.abs(thrusts)
        balance = equilibrium.measure(
            structure, *(each[:, None] for each in (forces, reactions, unbalanced, driving))
        )
        loads += contacts.span_loads(settled.forces)
        results = ElementResults(contacts.lifted, moved, loads)
        contacts.amend(results, settled.forces)
        return State(settled, loads, results, reactions, unbalanced, balance, settled.steps)
