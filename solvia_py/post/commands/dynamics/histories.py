"""What is derived from a whole time history."""

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Integer, Real
from solvia_py.deck.languages import POST
from solvia_py.deck.layouts import Layout
from solvia_py.model.histories import HISTORY_KINDS
from solvia_py.model.mesh import MOTIONS
from solvia_py.output.table import Table
from solvia_py.post import nodal
from solvia_py.post.commands.curves import CURVE_OPTIONS, curve, node_values
from solvia_py.post.dynamics.histories import history_request
from solvia_py.post.round_off import scales
from solvia_py.post.session import Session

_MOTION_KINDS = HISTORY_KINDS[:3]
POINTS_IN_A_DECADE = 50
COARSE = 0.1
MOST_FREQUENCIES = 10_000


@POST.command(
    "RESPONSE-SPECTRUM",
    "The peak response of oscillators that stand on one node, from its acceleration at every step "
    "of a time history. The rows are damping in percent; 5 without rows.",
    Choice("KIND", _MOTION_KINDS, "absolute acceleration, or relative motion", "ACCELERATION"),
    Integer("NODE"),
    nodal.DIRECTION,
    Real("FSTART", "the lowest frequency, in Hz", above=0),
    Real("FEND", "the highest; FSTART unless given", None, above=0),
    Real("FINC", f"the step in Hz; else {POINTS_IN_A_DECADE} points a decade", None, above=0),
    *CURVE_OPTIONS,
    rows=Layout(Real("PERCENT", least=0, below=100), flat=True),
)
def response_spectrum(session: Session, command: Command) -> Table | None:
    from solvia_py.post.dynamics.oscillator import peak_response

    parts = session.histories()
    if not parts or not (request := history_request(parts[0].run)):
        raise command.error("RESPONSE-SPECTRUM needs a time history, and the database has none")
    if session.kind_of_response(command) != "TIMERESULTS":
        raise command.error("RESPONSE-SPECTRUM needs SET RESPONSETYPE=TIMERESULTS")
    times, base = node_values(session, command, "ACCELERATION")
    if len(times) <= request.steps:
        raise command.error(
            "a spectrum needs the acceleration at every step; name this node and direction with "
            "ACC in the deck's NHIST-PORTHOLE"
        )
    percents = command.table()["PERCENT"] if command.has_rows else np.array([5.0])
    hertz = _frequencies(command)
    if (coarse := np.diff(hertz) > COARSE * hertz[:-1]).any():
        session.report.note(
            f"up to {hertz[1:][coarse][-1]:g} Hz the frequencies are over {COARSE:.0%} apart, so "
            "peaks may be missed; without FINC they are spaced evenly on a log scale",
            command.place_of("FINC"),
        )
    omega = 2 * np.pi * hertz
    peaks = np.array(
        [[peak_response(base, request.step_size, w, p / 100) for w in omega] for p in percents]
    )
    results = {"VALUE": peaks[..., _MOTION_KINDS.index(command["KIND"])]}
    results |= {"PSEUDO-ACCELERATION": omega**2 * peaks[..., 0]}
    labels = {"DAMPING": percents[:, None], "FREQUENCY": hertz, "PERIOD": 1 / hertz}
    where = f"{MOTIONS[nodal.component(command, 'ACCELERATION')]} at node {command['NODE']}"
    title = f"Response spectrum, {command['KIND'].lower()}: {where}"
    table = Table(title, labels | results, dict.fromkeys(results, 0.0))
    return curve(session, command, table, command["KIND"])


def _frequencies(command: Command) -> np.ndarray:
    start = command["FSTART"]
    end, step = command.get("FEND", start), command["FINC"]
    if end < start:
        raise command.error("FEND must not be below FSTART", "FEND")
    if step is None:
        return np.geomspace(
            start, end, 1 + int(np.ceil(POINTS_IN_A_DECADE * np.log10(end / start)))
        )
    if (end - start) / step > MOST_FREQUENCIES:
        raise command.error(f"this gives over {MOST_FREQUENCIES} frequencies; raise FINC", "FINC")
    return np.append(np.arange(start, end - 1e-6 * step, step), end)


@POST.command(
    "LIST SCAN",
    "List the peak of each node over all steps of a time history, and when it came. The deck asks "
    "for it with DISPSCAN, VELSCAN or ACCSCAN in NHIST-PORTHOLE.",
    Choice("KIND", _MOTION_KINDS, "", "DISPLACEMENT"),
)
def list_scan(session: Session, command: Command) -> Table:
    parts, path = session.histories(), f"nodes/{command['KIND']}"
    if len(parts) > 1:
        raise command.error("the peaks of separate runs cannot be combined; use NHISTORY")
    series = parts[0].run.series.get("scan") if parts else None
    if series is None or path not in series:
        raise command.error("this was not scanned; see 'fea help NHIST-PORTHOLE'", "KIND")
    values, times = parts[0].factor * series.read(path, 0), series.read(f"{path}-TIME", 0)
    columns = {"NODE": session.nodes.numbers, **dict(zip(MOTIONS, values.T, strict=True))}
    columns |= {f"TIME-{name}": each for name, each in zip(MOTIONS, times.T, strict=True)}
    title = f"Peak {command['KIND'].lower()} over all steps"
    return Table(title, columns, scales(session, MOTIONS, values)).sorted_by("NODE")
