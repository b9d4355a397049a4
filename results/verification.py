"""Writes verification.md from the JSON report of `fea verify decks`; --check only compares."""

import json
import re
import sys
from decimal import Decimal
from itertools import zip_longest
from pathlib import Path

from solvia_py.regress.reports import markdown_cell

TABLE = Path(__file__).with_suffix(".md")
MANUALS = {"solvia": "SOLVIA", "cosmos": "COSMOS/M", "enercalc": "ENERCALC 3D"}
STAND_IN = "* Stand-in:"
HEAD = """\
# Verification

Written by `make results` from the CHECKs of the decks in `decks/`; CI fails if it is out of date.
The problems are those of the *SOLVIA Verification Manual* (version 99.0, examples A81 to A102),
*COSMOS/M Basic System Finite Element Analysis, Part 2* (version 2.7) and the *ENERCALC 3D
Verifications Manual* (build 20; X numbers are its worked examples). This project is not affiliated
with their vendors.

| Manual | Problems reproduced | Stand-ins | Quantities | With a vendor value | Ours as close |
|---|---|---|---|---|---|
{counts}

- A **stand-in** exercises the capability of a problem whose data are lost, against an independent
  reference. It does not reproduce that problem.
- The reference is the manual's theory. Where that is off, or there is none, the deck's script says
  what is checked instead and why. For {own} quantities the vendor printed the reference exactly,
  or its value is the only reference.
- "Ours as close" counts the quantities on which we are at least as close to the reference as the
  vendor, with our value rounded to the vendor's digits where that helps. The others are marked *.
- {loose} quantities have a tolerance above 1%. Each script gives the cause.
"""
COLUMNS = (
    "| Problem | Quantity | Reference | Vendor | Ours | Error | Tolerance |\n" + "|---" * 7 + "|"
)


def problem_of(deck: Path) -> tuple[str, int]:
    """s46b-slug.in is problem ("S", 46)."""
    letters, number = re.match(r"([a-z]+)(\d+)", deck.name).groups()
    return letters.upper(), int(number)


def as_close_as_vendor(check: dict) -> bool:
    if isinstance(check["expected"], str):
        return True
    printed = Decimal(check["vendor"])
    ours = (
        Decimal(check["obtained"]).quantize(printed)
        if printed
        else round(Decimal(check["obtained"]), 6)
    )
    reference = Decimal(f"{check['expected']:.12g}")
    ours_off = min(abs(ours - reference), abs(Decimal(check["obtained"]) - reference))
    return ours_off <= abs(printed - reference)


def tolerance(check: dict) -> float:
    """Relative; 0 for a word, or for a value that should be 0."""
    expected = check["expected"]
    return 0 if isinstance(expected, str) or not expected else check["allowed"] / abs(expected)


def cells(check: dict) -> list[str]:
    expected, ours = check["expected"], check["obtained"]
    if isinstance(expected, str):
        return [expected, check["vendor"] or "", ours, "", ""]
    if expected:
        error = f"{round(100 * (ours - expected) / abs(expected), 2) + 0:+.2f}%"
        shown = [f"{float(f'{ours:.8g}'):.5g}", error, f"{100 * tolerance(check):.2g}%"]
    else:
        noise = abs(ours) < 0.1 * check["allowed"]
        shown = ["0" if noise else f"{ours:.2g}", "", f"±{check['allowed']:.2g}"]
    mark = "*" * bool(check["vendor"] and not as_close_as_vendor(check))
    return [f"{expected:.6g}", (check["vendor"] or "") + mark, *shown]


def table(report: dict) -> str:
    sections, counts, everything = [], [], []
    for folder, manual in MANUALS.items():
        decks = {
            Path(d["deck"]): d["checks"]
            for d in report["decks"]
            if Path(d["deck"]).parent.name == folder
        }
        problems, rows = {True: set(), False: set()}, []
        for deck in sorted(decks, key=lambda each: (problem_of(each), each.name)):
            is_stand_in = STAND_IN in deck.read_text("utf-8")
            problems[is_stand_in].add(problem_of(deck))
            name = f"[{deck.stem}](../{deck.as_posix()})" + " (stand-in)" * is_stand_in
            for index, check in enumerate(decks[deck]):
                row = [name * (not index), markdown_cell(check["quantity"]), *cells(check)]
                rows.append(f"| {' | '.join(row)} |")
        checks = [check for each in decks.values() for check in each]
        compared = [check for check in checks if check["vendor"]]
        reproduced, closer = problems[False], sum(map(as_close_as_vendor, compared))
        counts.append(
            [
                manual,
                len(reproduced),
                len(problems[True] - reproduced),
                len(checks),
                len(compared),
                closer,
            ]
        )
        sections.append("\n".join([f"## {manual}", "", COLUMNS, *rows]))
        everything += checks
    counts.append(["All", *map(sum, list(zip(*counts, strict=True))[1:])])
    head = HEAD.format(
        counts="\n".join(f"| {' | '.join(map(str, row))} |" for row in counts),
        own=sum(bool(c["vendor"]) and _same(c["vendor"], c["expected"]) for c in everything),
        loose=sum(tolerance(check) > 0.0100001 for check in everything),
    )
    return "\n".join([head, "\n\n".join(sections), ""])


def _same(vendor: str, expected: float | str) -> bool:
    return vendor == expected if isinstance(expected, str) else float(vendor) == expected


def _agree(old: str, new: str) -> bool:
    """Our value and its error may round either way, as they do from one processor to another."""
    before, after = old.split(" | "), new.split(" | ")
    if old == new or len(before) != 7 or before[:4] + before[6:] != after[:4] + after[6:]:
        return old == new
    try:
        ours, error = ([float(row[i].rstrip("%")) for row in (before, after)] for i in (4, 5))
    except ValueError:
        return False
    last_digit = 10.0 ** (Decimal(max(map(abs, ours))).adjusted() - 4)
    return abs(ours[0] - ours[1]) < 1.5 * last_digit and abs(error[0] - error[1]) < 0.015


def main(report: str, *flags: str) -> None:
    text = table(json.loads(Path(report).read_text("utf-8")))
    if "--check" not in flags:
        TABLE.write_text(text, "utf-8")
        return
    pairs = zip_longest(TABLE.read_text("utf-8").splitlines(), text.splitlines(), fillvalue="")
    if changed := [f"- {old}\n+ {new}" for old, new in pairs if not _agree(old, new)]:
        sys.exit("\n".join([*changed[:10], f"{TABLE.name} is out of date; run make results"]))


if __name__ == "__main__":
    main(*sys.argv[1:])
