"""The three steps, from file to file: pre, solve and post. Each imports only what it needs."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from solvia_py.deck.formulas import Parameters
from solvia_py.deck.languages import POST
from solvia_py.deck.reader import Reader
from solvia_py.deck.text import read_text
from solvia_py.diagnostics import InputError, Report, counted, listing
from solvia_py.model.model import Model
from solvia_py.output.printer import Printer
from solvia_py.plot.album import Album
from solvia_py.progress import stage
from solvia_py.store.database import Deck, open_runs
from solvia_py.store.locking import locked
from solvia_py.store.writing import check_replaceable, write_run, writing_solution

if TYPE_CHECKING:
    from solvia_py.output.verdict import Verdict


@dataclass(frozen=True)
class Job:
    """Where a command reads and writes, and its options."""

    database: Path
    printer: Printer
    show: Callable[[str], None]  # takes messages
    defines: Mapping[str, str] = field(default_factory=dict)
    strict: bool = False
    solvia99: bool = False
    plots: Album | None = None

    def report(self) -> Report:
        return Report(self.show, self.strict)


class Script(NamedTuple):
    name: str
    text: str
    direct: bool = False  # typed as words, with -c or at the prompt
    forgiving: bool = False  # its errors do not end the session

    @classmethod
    def from_file(cls, path: Path) -> "Script":
        return cls(str(path), read_text(path))


def pre(job: Job, deck: Path) -> str:
    """Read a deck and store its model. Returns a summary."""
    from solvia_py.pre.builder import Builder
    from solvia_py.pre.exchange.attachments import Attachments
    from solvia_py.pre.finishing import finished_model
    from solvia_py.pre.reading import EarlierRuns, Reading

    check_replaceable(job.database)
    text, reading, inherited = read_text(deck), Reading(job.report()), 0
    with locked(job.database), stage(f"reading {deck.name}"):
        reading.read(str(deck), text, job.defines)
        reopens = any(c.name == "DATABASE" and c.get("ACTION") == "OPEN" for c in reading.commands)
        if reopens:
            reading = Reading(job.report())
            with open_runs(job.database) as runs:
                reading.replay([run.deck for run in runs])
                reading.report.known = {m for run in runs for m in run.messages() if m.place}
            inherited = len(reading.report.sources.files)
            reading.read(str(deck), text, job.defines)
        report, parameters, commands = reading.report, reading.parameters, reading.commands
        for name in sorted(parameters.overridden - parameters.mentioned):
            report.error(f"-D {name[1:]}: the deck has no parameter {name}")
        builder = Builder(report, job.plots, job.solvia99)
        builder.topic(Attachments).update(reading.attachments)
        earlier = builder.topic(EarlierRuns)
        earlier.database, earlier.count = job.database, reading.earlier_runs
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            builder.obey(commands)
            model = finished_model(builder)
        builder.finish_pictures(model)
        stored = Deck(report.sources.files[inherited:], dict(job.defines), parameters.values)
        write_run(job.database, model, stored, report.messages, add=reopens)
    for table in builder.listings:
        job.printer.print(table)
    return _summary(model)


def _summary(model: Model) -> str:
    counts = Counter(node=len(model.nodes))
    for block in model.blocks:
        counts[f"{block.kind} element"] += len(block)
    parts = [counted(number, noun) for noun, number in counts.items()]
    analyses = listing(each.title for each in model.analyses)
    return "\n".join(filter(None, [model.heading, f"model: {', '.join(parts)}; for {analyses}"]))


def solve(job: Job) -> str:
    """Run the analyses of the last model and store their results. Returns a summary."""
    from solvia_py.solve import runner

    report = job.report()
    with locked(job.database):
        with open_runs(job.database) as runs:
            model = runs[-1].model
            for run in runs:
                for name, text in run.deck.files:
                    report.sources.add(name, text)
        with writing_solution(job.database) as results:
            with report.collecting(), stage("solving"):
                summary = runner.solve(model, results, report)
            report.stop_on_errors()
            results.keep_messages(report.messages)
    return "\n".join(summary)


def post(job: Job, scripts: Iterable[Script]) -> Sequence["Verdict"]:
    """Run scripts in one session. Returns the verdicts of their CHECKs."""
    from solvia_py.post.commands.check import Verdicts
    from solvia_py.post.session import Session

    report = job.report()
    with open_runs(job.database) as runs:
        session = Session(runs, job.database, job.printer, report, job.plots)
        reader = Reader(POST, report, Parameters(runs[-1].deck.parameters))
        for script in scripts:
            session.direct = script.direct
            session.run(reader.read(script.name, script.text))
            with report.collecting():
                if job.plots:
                    job.plots.flush()
            report.flush()
            if script.forgiving:
                report.status, session.excused = 0, set()
                if reader.ended:
                    break
    report.stop_on_errors()
    return session.topic(Verdicts)


def script_of(deck: Path) -> Path | None:
    """The .post file beside a deck."""
    if deck.suffix.lower() == ".post":
        raise InputError(f"{deck} is a POST script; give the deck, or use 'fea post'")
    return next(filter(Path.is_file, map(deck.with_suffix, (".post", ".POST"))), None)


def run(job: Job, deck: Path) -> Sequence["Verdict"]:
    """All three steps; their summaries go with the messages."""
    script = script_of(deck)
    with locked(job.database):
        job.show(pre(job, deck))
        job.show(solve(job))
        return post(job, [Script.from_file(script)]) if script else []
