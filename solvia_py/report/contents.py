"""The sections of a report. All results come from POST commands, so they match the listings."""

from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from solvia_py import __version__
from solvia_py.api import Database, FeaError, Output, Picture
from solvia_py.deck.text import read_text
from solvia_py.diagnostics import InputError, Report, listing
from solvia_py.model.cells import CELLS
from solvia_py.model.model import Model
from solvia_py.output.table import Table
from solvia_py.output.verdict import Verdict
from solvia_py.pipeline import script_of
from solvia_py.solve.equilibrium import DOUBTFUL
from solvia_py.store.database import Run, open_runs

MOST_CASES_DRAWN, MOST_MODES_DRAWN = 4, 6


class Remark(NamedTuple):
    text: str
    tone: str = ""  # "good", "bad" or "message"


Item = Table | Picture | Remark | dict[str, str]


class Section(NamedTuple):
    title: str
    items: Sequence[Item]


class Contents(NamedTuple):
    title: str
    findings: Sequence[Remark]  # what a reader should know first
    sections: Sequence[Section]
    checks: Sequence[Verdict]


def own_script(database: Path) -> Path | None:
    """The .post file of the deck that was solved, if that deck is still there, unchanged."""
    with open_runs(database) as runs:
        name, text = runs[-1].deck.files[0]
    deck = Path(name)
    return script_of(deck) if deck.is_file() and read_text(deck) == text else None


def gather(path: Path, script: Path | None) -> Contents:
    database = Database(path)
    own = database.script(script) if script else Output([], [], [])
    with open_runs(path) as runs:
        run = runs[-1]
        if not run.is_solved:
            raise InputError("the model has not been solved; run 'fea solve' first")
        times = {name: series.times for name, series in run.series.items()}
        messages = _stored_messages(runs) + [m for m in own.messages if "CHECK failed" not in m]
        facts = _facts(run, len(runs), script)
    model = database.model
    balance = _balance(database) if "static" in times else []
    remarks = [Remark(text, "message") for text in messages]
    sections = [
        Section("Model", [facts, *_model_tables(model), *_ask(database, *_model_pictures(model))]),
        Section("Warnings and notes", remarks or [Remark("There are none.")]),
        Section("Balance of loads and reactions", balance),
        Section("Extreme results", list(_extremes(database, times))),
        Section("Pictures of results", list(_result_pictures(database, times))),
        Section(f"Listings and pictures of {script.name if script else ''}", own.items),
        Section("Checks", [_check_table(own.checks)] if own.checks else []),
    ]
    findings = [*_findings(messages, balance, own.checks), *_design_findings(own.tables)]
    title = model.heading or facts["Deck"]
    return Contents(title, findings, [each for each in sections if each.items], own.checks)


def _ask(database: Database, *commands: str) -> list[Item]:
    """What these commands make, with their notes, or why they cannot."""
    try:
        output = database.post(*commands)
    except FeaError as error:
        lines = str(error).splitlines()
        reason = next((line for line in lines if ": error: " in line), lines[0])
        return [Remark(f"Not available: {_bare(reason)}.")]
    return [*output.items, *(Remark(f"Note: {_bare(text)}.") for text in output.messages)]


def _bare(message: str) -> str:
    """Without its location, which is no file of the user's."""
    return message.splitlines()[0].split(": ", 2)[-1]


def _stored_messages(runs: Sequence[Run]) -> list[str]:
    report = Report()
    for name, text in (file for run in runs for file in run.deck.files):
        report.sources.add(name, text)
    return [report.format(message) for message in runs[-1].messages()]


def _facts(run: Run, number: int, script: Path | None) -> dict[str, str]:
    model = run.model
    cases = sorted({load.case for load in model.loads if load.case})
    facts = {
        "Deck": ", ".join(Path(name).name for name, _ in run.deck.files),
        "Run": f"{number}, the last in its database" * (number > 1),
        "Overrides": ", ".join(f"{name}={value}" for name, value in run.deck.defines.items()),
        "Script": script.name if script else "",
        "Program": f"fea {__version__}" + ", with --solvia99" * model.solvia99,
        "Units": str(model.units or "those of the deck"),
        "Analyses": ", ".join(each.title for each in model.analyses),
        "Load cases": listing(cases, 20),
        "Nodes": f"{len(model.nodes)}, of which {model.supports.fixed.any(axis=1).sum()} supported",
        "Elements": str(sum(map(len, model.blocks))),
        "Extent in X, Y, Z": ", ".join(f"{each:.6g}" for each in np.ptp(model.nodes.xyz, axis=0)),
    }
    return {name: text for name, text in facts.items() if text}


def _table(title: str, rows: Sequence[dict[str, object]]) -> Table:
    return Table(title, {name: np.array([row[name] for row in rows]) for name in rows[0]})


def _model_tables(model: Model) -> Iterator[Table]:
    groups: list[dict[str, object]] = [
        {
            "GROUP": block.group,
            "FAMILY": block.kind,
            "CELL": block.cell,
            "ELEMENTS": len(block),
            "MATERIAL": block.material.number if block.material else np.nan,
        }
        for block in model.blocks
    ]
    if groups:
        yield _table("Element groups", groups)
    materials = {b.material.number: b.material for b in model.blocks if b.material}
    properties = {"E": "modulus", "NU": "poisson", "DENSITY": "density"}
    rows: list[dict[str, object]] = [
        {"MATERIAL": number, "KIND": type(each).__name__.lower()}
        | {name: _scalar(getattr(each, field, None)) for name, field in properties.items()}
        for number, each in sorted(materials.items())
    ]
    if rows:
        yield _table("Materials", rows)


def _scalar(value: object) -> float:
    return float(value) if isinstance(value, int | float) else np.nan


def _model_pictures(model: Model) -> list[str]:
    few = "YES" if len(model.nodes) <= 40 else "NO"
    sections = ["LIST SECTION"] * any(block.family == "beam" for block in model.blocks)
    return [*sections, "HEADING ''", f"MESH DEFORMED=NO BCODE=ALL NNUMBERS={few} ENUMBERS={few}"]


def _balance(database: Database) -> list[Item]:
    sums = [f"SUMMATION KIND={kind} TIME=ALL" for kind in ("LOADS", "REACTIONS")]
    meaning = Remark(
        "BALANCE is the resultant of loads and reactions, and RESIDUAL the largest force left "
        "over at an unknown, each as a fraction of all forces acting."
    )
    return [*_ask(database, *sums, "LIST EQUILIBRIUM"), meaning]


def _extremes(database: Database, times: dict[str, np.ndarray]) -> Iterator[Item]:
    blocks, commands = database.model.blocks, ["NMAX", "NMAX KIND=REACTIONS"]
    beams = [block.data for block in blocks if block.family == "beam"]
    commands += ["EMAX"] * bool(blocks) + ["EMAX SELECT=DEFLECTIONS"] * any(
        b.stations > 2 for b in beams
    )
    kinds = ["TIMERESULTS"] * bool({"static", "history"} & set(times))
    if kinds := kinds + ["AMPLITUDE"] * ("harmonic" in times):
        yield Remark(
            "The largest in size, with its sign, at nodes and result points over all stored steps. "
            "Combinations that a script makes are not included."
            + " POINT 0 lies along a beam, at DISTANCE. Deflections count only at its stations."
            * bool(beams)
        )
    for kind, command in product(kinds, commands):
        for item in _ask(database, f"{command} TIME=ALL RESPONSETYPE={kind}"):
            if not isinstance(item, Table):
                yield item
            elif (rows := item["VALUE"] != 0).any():
                columns = {
                    name: cells[rows] for name, cells in item.columns.items() if name != "RANK"
                }
                yield Table(item.title, columns, item.scales)
    if "heat" in times:
        for end in ("MAX", "MIN"):
            yield from _ask(
                database, f"NMAX KIND=TEMPERATURE TYPE={end} TIME=ALL RESPONSETYPE=CONDUCTION"
            )
    if "modes" in times:
        yield from _ask(database, "FREQUENCIES")
    if "buckling" in times:
        yield from _ask(database, "BUCKLING-LOADS")


def _result_pictures(database: Database, times: dict[str, np.ndarray]) -> Iterator[Item]:
    model, start = database.model, ("HEADING ''", "SET ORIGINAL=DASHED")
    steps = times.get("static", np.zeros(0))
    if len(steps) > MOST_CASES_DRAWN:
        yield Remark(f"The first {MOST_CASES_DRAWN} of {len(steps)} static steps are drawn.")
    for time in steps[:MOST_CASES_DRAWN]:
        chosen = f"SET TIME={time:.12g}"
        plots = ["MESH VECTOR=LOAD DEFORMED=NO", "MESH CONTOUR=DISPLACEMENTS"]
        plots += [f"MESH CONTOUR={name}" for name in _main_results(database, chosen)]
        yield from _ask(database, *start, chosen, *_paged(plots))
    if "heat" in times:
        plots = ["MESH CONTOUR=TEMPERATURE", "MESH CONTOUR=TFLUX"]
        yield from _ask(database, *start, "SET RESPONSETYPE=CONDUCTION", *_paged(plots))
    solid = any(CELLS[block.cell].dimension > 1 for block in model.blocks)
    for series, kind in (("modes", "VIBRATIONMODE"), ("buckling", "BUCKLINGMODE")):
        if count := min(len(times.get(series, ())), MOST_MODES_DRAWN):
            plots = [f"MESH TIME={n + 1}{' CONTOUR=DISPLACEMENTS' * solid}" for n in range(count)]
            yield from _ask(database, *start, f"SET RESPONSETYPE={kind}", *_paged(plots))


def _paged(plots: Sequence[str]) -> list[str]:
    layout = " SUBFRAME=22" * (len(plots) > 1)
    return [plot + layout * (index % 4 == 0) for index, plot in enumerate(plots)]


def _main_results(database: Database, time: str) -> list[str]:
    """The section forces that are not zero, and the effective stress of continua and shells."""
    blocks, names = database.model.blocks, []
    for group in sorted(
        {block.group for block in blocks if block.family in ("beam", "pipe", "truss")}
    ):
        table = database.table(time, f"EMAX EG{group} SELECT=FORCES")
        names += table["RESULT"][table["VALUE"] != 0].tolist()
    # A simple span has its moment between its ends, where EMAX may not look.
    names += ["MS"] * ("FT" in names) + ["MT"] * ("FS" in names)
    forces = [name for name in ("MS", "FT", "MT", "FS", "FR", "MR") if name in names]
    areas = {block.family for block in blocks if CELLS[block.cell].dimension > 1}
    return forces + ["MISES"] * bool(areas - {"fluid"}) + ["PRESSURE"] * ("fluid" in areas)


def _check_table(checks: Sequence[Verdict]) -> Table:
    def shown(value: object) -> str:
        return f"{value:.6g}" if isinstance(value, float) else "" if value is None else str(value)

    def error(check: Verdict) -> str:
        if (
            isinstance(check.obtained, float)
            and isinstance(check.expected, float)
            and check.expected
        ):
            return f"{(check.obtained - check.expected) / abs(check.expected):+.3%}"
        return ""

    rows: list[dict[str, object]] = [
        {
            "VERDICT": "holds" if check.passed else "FAILS",
            "QUANTITY": check.quantity if check.obtained is not None else check.text,
            "EXPECTED": shown(check.expected),
            "OBTAINED": shown(check.obtained),
            "ERROR": error(check),
            "ALLOWED": f"\N{PLUS-MINUS SIGN}{check.allowed:.3g}",
            "SOURCE": check.source,
        }
        for check in checks
    ]
    return _table("", rows)


def failing_rows(table: Table) -> np.ndarray:
    """Of a table of CHECKs, or of a design listing."""
    for column, passed in (("VERDICT", "holds"), ("STATUS", "OK")):
        if column in table.columns:
            return table[column] != passed
    return np.zeros(len(table), bool)


def _design_findings(tables: Sequence[Table]) -> Iterator[Remark]:
    """So that CHECKs that hold are not taken for a design that passes."""
    if designs := [table for table in tables if {"MEMBER", "STATUS"} <= set(table.columns)]:
        failed = {
            member for each in designs for member in each["MEMBER"][failing_rows(each)].tolist()
        }
        text = f"Design: not OK for member{'s' * (len(failed) > 1)} {listing(sorted(failed))}"
        yield Remark(text, "bad") if failed else Remark("Design: all listed members are OK", "good")


def _findings(
    messages: Sequence[str], balance: Sequence[Item], checks: Sequence[Verdict]
) -> Iterator[Remark]:
    warnings = sum(": warning: " in text.splitlines()[0] for text in messages)
    yield Remark(
        f"{warnings or 'No'} warning{'s' * (warnings != 1)}", "bad" if warnings else "good"
    )
    for table in balance:
        if isinstance(table, Table) and "BALANCE" in table.columns:
            worst = max(table["BALANCE"].max(), table["RESIDUAL"].max(), 1e-12)
            yield Remark(f"In balance within {worst:.0e}", "good" if worst <= DOUBTFUL else "bad")
    if checks:
        held = sum(check.passed for check in checks)
        yield Remark(
            f"{held} of {len(checks)} CHECKs hold", "good" if held == len(checks) else "bad"
        )
