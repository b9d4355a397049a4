"""Damping of the whole model."""

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Real
from solvia_py.deck.languages import PRE
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.analyses.analysis import Plan


@PRE.command(
    "RAYLEIGH-DAMPING",
    "Viscous damping ALPHA M + BETA K, in time histories and COMPLEX-HARMONIC. Give ALPHA and "
    "BETA, or the PERCENT of critical damping that is wanted at the frequencies F1 and F2.",
    Real("ALPHA", "the factor on mass", 0.0, least=0),
    Real("BETA", "the factor on stiffness", 0.0, least=0),
    Real("PERCENT", "", None, least=0),
    Real("F1", "in Hz", None, above=0),
    Real("F2", "in Hz", None, above=0),
)
def rayleigh_damping(build: Builder, command: Command) -> None:
    build.topic(Plan).damping_place = command.place
    factors, target = command.given("ALPHA", "BETA"), command.given("PERCENT", "F1", "F2")
    if factors and not target:
        build.rayleigh = (command["ALPHA"], command["BETA"])
    elif len(target) == 3 and not factors:
        # The damping ratio at omega is (alpha / omega + beta omega) / 2.
        first, second = 2 * np.pi * command["F1"], 2 * np.pi * command["F2"]
        beta = 2 * command["PERCENT"] / 100 / (first + second)
        build.rayleigh = (beta * first * second, beta)
    else:
        raise command.error("give ALPHA and BETA, or else all of PERCENT, F1 and F2")


def warn_of_idle_damping(build: Builder) -> None:
    if any(build.rayleigh) and "statics" in build.requests:
        text = "damping has no effect in statics; a time history needs ANALYSIS TYPE=DYNAMIC"
        build.report.warn(text, build.topic(Plan).damping_place)
