"""Earthquake response from a design spectrum."""

from typing import NamedTuple

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Integer, Real
from solvia_py.deck.languages import POST
from solvia_py.deck.layouts import Layout, report_each
from solvia_py.diagnostics import AlreadyReported, InputError
from solvia_py.output.table import Table, stacked
from solvia_py.post.dynamics import spectra
from solvia_py.post.dynamics.modal import (
    MODE_OPTIONS,
    DampingTables,
    Modes,
    chosen_modes,
    modal_damping,
)
from solvia_py.post.dynamics.spectra import Spectrum
from solvia_py.post.responses import Peak, Response, State, weighted
from solvia_py.post.session import RESPONSE_TYPES, Session

ENOUGH_MASS = 0.9
NOTABLE_MASS = 0.01


class Spectra(dict[int, Spectrum]):
    pass


class ModalCombination(NamedTuple):
    response: Response
    table: Table  # what each mode took from the spectrum


class ModalCombinations(dict[int, ModalCombination]):
    pass


RESPONSE_TYPES["MODAL-COMBINATION"] = lambda session: {
    float(number): each.response for number, each in session.topic(ModalCombinations).items()
}


def _refuse_repeat(command: Command, defined: dict) -> None:
    if command["N"] in defined:
        raise command.error(f"{command.name} {command['N']} is defined twice")


@POST.command(
    "DAMPING n",
    "The damping of each mode, for MODAL-COMBINATION and the harmonic response by modes.",
    rows=Layout(Integer("MODE"), Real("PERCENT", "of critical", least=0, below=100)),
)
def damping_table(session: Session, command: Command) -> None:
    tables, rows = session.topic(DampingTables), command.table()
    _refuse_repeat(command, tables)
    repeated = np.ones(len(rows), bool)
    repeated[np.unique(rows["MODE"], return_index=True)[1]] = False
    if report_each(session.report, repeated, rows.places, "this mode already has a row"):
        raise AlreadyReported
    tables[command["N"]] = dict(zip(rows["MODE"].tolist(), rows["PERCENT"] / 100, strict=True))


@POST.command(
    "RSPECTRUM n",
    "An earthquake's spectrum of pseudo-acceleration, for MODAL-COMBINATION. The first row lists "
    "the damping of each curve, in percent; each other row is a frequency in Hz or a period, then "
    "a value for each curve.",
    Real("FACTOR", "scales the values, as from g to the model's units", 1.0, above=0),
    Choice("ABSCISSA", "FREQUENCY PERIOD", "what starts each row", "FREQUENCY"),
    Choice(
        "INTERPOLATION",
        "LINEAR LOGARITHMIC",
        "straight between rows on linear axes, or on log-log axes; always linear in damping",
        "LINEAR",
    ),
    rows=Layout(Real("ABSCISSA", least=0), repeated=[Real("VALUE", "", None, least=0)]),
)
def spectrum_table(session: Session, command: Command) -> None:
    _refuse_repeat(command, session.topic(Spectra))
    table, what = command.table(), command["ABSCISSA"].lower()
    if command.rejected_rows:
        raise AlreadyReported
    cells = np.c_[table["ABSCISSA"], table["VALUE"]]
    counts, places = np.isfinite(cells).sum(axis=1), table.places[1:]
    percents, rows = cells[0, : counts[0]], cells[1:, : counts[0] + 1]
    if len(rows) < 2:
        raise command.error("RSPECTRUM needs a row of damping percents, then at least two rows")
    if (counts[1:] != counts[0] + 1).any():
        raise InputError(
            f"the first row lists the damping percents of {counts[0]} curves, so this row needs "
            f"a {what} and {counts[0]} values",
            places[np.argmax(counts[1:] != counts[0] + 1)],
        )
    if (np.diff(percents) <= 0).any() or percents[-1] >= 100:
        raise InputError("the damping percents must increase, and stay below 100", table.places[0])
    if (backwards := np.diff(rows[:, 0]) <= 0).any():
        raise InputError(f"the {what} must increase row by row", places[1 + np.argmax(backwards)])
    logarithmic = command["INTERPOLATION"] == "LOGARITHMIC"
    if logarithmic and not rows.all():
        text = "logarithmic axes have no 0; use a small number, or INTERPOLATION=LINEAR"
        raise InputError(text, places[np.argmin(rows.all(axis=1))])
    session.topic(Spectra)[command["N"]] = Spectrum(
        what == "period", logarithmic, rows[:, 0], percents / 100, command["FACTOR"] * rows[:, 1:]
    )


def _accelerations(
    command: Command, spectrum: Spectrum, modes: Modes, damping: np.ndarray
) -> np.ndarray:
    if not modes.omega.all():
        raise command.error("a mode has zero frequency, so it has no peak; support the model")
    what = "period" if spectrum.by_period else "frequency"
    for name, values, known, remedy in (
        (what, spectrum.abscissa(modes.omega), spectrum.abscissas, "add rows, or lower MEND"),
        ("damping percent", 100 * damping, 100 * spectrum.dampings, "add a curve"),
    ):
        for index in np.flatnonzero(spectra.outside(values, known))[:1]:
            raise command.error(
                f"mode {modes.numbers[index]} has the {name} {values[index]:.6g}, and RSPECTRUM "
                f"{command['RSPECTRUM']} covers only {known[0]:g} to {known[-1]:g}; {remedy}",
                "RSPECTRUM",
            )
    return spectrum.at(modes.omega, damping)


def _mass_shares(session: Session, command: Command, modes: Modes, axis: int) -> np.ndarray:
    """Of the mass that can move, with a word on whatever makes the estimate doubtful."""
    direction, report = command["DIRECTION"], session.report
    if modes.movable[0, axis] <= 1e-12 * modes.movable[0, :3].max():
        raise command.error(f"no mass of this model can move in {direction}", "DIRECTION")
    shares = modes.participation[:, axis] ** 2 / modes.movable[:, axis]
    singled_out = "MSTART" in command and command["MSTART"] == command["MEND"]
    if shares.sum() < ENOUGH_MASS and not singled_out:
        report.warn(
            f"these modes hold {np.floor(1000 * shares.sum()) / 10:g}% of the mass that can move "
            f"in {direction}, which is under {ENOUGH_MASS:.0%}, so forces may be too low; "
            "take more modes",
            command.place,
        )
    notable = shares > NOTABLE_MASS
    pairs = np.argwhere(np.triu(spectra.closely_spaced(modes.omega[notable]), 1))
    if command["METHOD"] == "SRSS" and len(pairs):
        first, second = modes.numbers[notable][pairs[0]]
        text = f"modes {first} and {second} lie within 10% in frequency, where SRSS can be far off"
        report.note(f"{text}; METHOD=CQC allows for that", command.place)
    return shares


def _warn_of_long_members(
    session: Session, command: Command, modes: Modes, peaks: np.ndarray
) -> None:
    from solvia_py.post.dynamics.member_inertia import ADVICE, NOTABLE, shortfalls

    for group, share in shortfalls(modes, peaks).items():
        if share > NOTABLE:
            session.report.warn(
                f"the largest end force in group {group} is about {share:.0%} too low, {ADVICE}",
                command.place,
            )


def _combined(command: Command, modes: Modes, damping: np.ndarray, peaks: np.ndarray) -> Response:
    method, omega = command["METHOD"], modes.omega
    total = State(weighted(modes.terms, peaks))
    if method == "ALGEBRAIC":
        return total
    weights, coupling = np.diag(peaks), np.eye(len(peaks))
    if method == "CQC":
        weights = spectra.uncorrelated(peaks, spectra.cqc_correlation(omega, damping))
    elif method == "ABS":
        coupling = np.ones_like(coupling)
    elif method == "TENPERCENT":
        coupling = spectra.closely_spaced(omega).astype(float)
    elif method == "DOUBLESUM":
        if "DURATION" not in command:
            raise command.error("DOUBLESUM needs DURATION=, that of the strong motion", "METHOD")
        coupling = spectra.double_sum_correlation(omega, damping, command["DURATION"])
    return Peak(spectra.QuadraticSum(modes.terms, weights, coupling), total)


@POST.command(
    "MODAL-COMBINATION n",
    "The peak response, relative to the ground, when all supports shake in one direction. "
    "SET RESPONSETYPE=MODAL-COMBINATION shows it as TIME n. With no DAMPING table, a spectrum of "
    "one curve gives its damping to all modes.",
    Integer("RSPECTRUM", "", 1),
    Choice("DIRECTION", "X Y Z", "of the ground motion"),
    Choice("METHOD", "SRSS CQC ABS TENPERCENT DOUBLESUM ALGEBRAIC", "", "CQC"),
    Real("DURATION", "of the strong motion, for DOUBLESUM", None, above=0),
    Real("FACTOR", "scales the spectrum", 1.0, above=0),
    *MODE_OPTIONS,
)
def modal_combination(session: Session, command: Command) -> None:
    _refuse_repeat(command, session.topic(ModalCombinations))
    spectrum = session.look_up(
        session.topic(Spectra), command["RSPECTRUM"], "RSPECTRUM", command.place_of("RSPECTRUM")
    )
    if len(session.series("modes")) > 1:
        raise command.error("a spectrum acts on the modes of one run; use DATABASE CREATE")
    modes, axis = chosen_modes(session, command), "XYZ".index(command["DIRECTION"])
    if session.topic(DampingTables) or "DAMPING" in command or len(spectrum.dampings) > 1:
        damping = modal_damping(session, command, modes)
    else:
        damping = np.full(len(modes.omega), spectrum.dampings[0])
    accelerations = command["FACTOR"] * _accelerations(command, spectrum, modes, damping)
    shares, gamma = _mass_shares(session, command, modes, axis), modes.participation[:, axis]
    peaks = gamma * accelerations / modes.omega**2
    response = _combined(command, modes, damping, peaks)
    _warn_of_long_members(session, command, modes, peaks)
    shears = gamma**2 * accelerations
    columns = {
        "COMBINATION": command["N"],
        "METHOD": command["METHOD"],
        "DIRECTION": command["DIRECTION"],
        "MODE": modes.numbers,
        "FREQUENCY": modes.omega / (2 * np.pi),
        "PERIOD": 2 * np.pi / modes.omega,
        "DAMPING": 100 * damping,
        "ACCELERATION": accelerations,
        "SHARE": shares,
        "SUM": np.cumsum(shares),
        "BASE-SHEAR": shears,
    }
    table = Table("Modal combinations", columns, {"SHARE": 1, "SUM": 1, "BASE-SHEAR": shears.max()})
    session.topic(ModalCombinations)[command["N"]] = ModalCombination(response, table)


@POST.command(
    "LIST MODAL-COMBINATION",
    "List for each mode its damping in percent, its spectral acceleration, its share of the mass "
    "that can move, the running SUM of those shares, and its base shear.",
)
def list_modal_combinations(session: Session, command: Command) -> list[Table]:
    if not (defined := session.topic(ModalCombinations)):
        raise command.error("no MODAL-COMBINATION is defined")
    return stacked([defined[number].table for number in sorted(defined)])
