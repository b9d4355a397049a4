"""The outcomes of `fea verify` as JUnit XML, JSON and Markdown."""

import json
import math
import re
from collections.abc import Sequence
from pathlib import PurePath
from xml.etree import ElementTree

from solvia_py.regress.outcome import Outcome

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def tally(outcomes: Sequence[Outcome]) -> str:
    failed = sum(bool(each.failures) for each in outcomes)
    return f"{len(outcomes) - failed} passed, {failed} failed"


def junit(outcomes: Sequence[Outcome]) -> str:
    """One test case a deck. One that could not be judged is an error, not a failure."""
    errors = sum(bool(each.fault) for each in outcomes)
    suite = ElementTree.Element(
        "testsuite",
        name="fea verify",
        tests=str(len(outcomes)),
        errors=str(errors),
        failures=str(sum(bool(each.failures) for each in outcomes) - errors),
        time=f"{sum(each.seconds for each in outcomes):.3f}",
    )
    for outcome in outcomes:
        deck = PurePath(outcome.deck)
        names = {"name": deck.stem, "classname": deck.parent.as_posix(), "file": deck.as_posix()}
        case = ElementTree.SubElement(suite, "testcase", names, time=f"{outcome.seconds:.3f}")
        if outcome.failures:
            tag = "error" if outcome.fault else "failure"
            failure = ElementTree.SubElement(case, tag, message=outcome.failures[0])
            failure.text = "\n".join(outcome.messages)
    suites = ElementTree.Element("testsuites")
    suites.append(suite)
    ElementTree.indent(suites)
    text = _NOT_IN_XML.sub("?", ElementTree.tostring(suites, encoding="unicode"))
    return f'<?xml version="1.0" encoding="utf-8"?>\n{text}\n'


def as_json(outcomes: Sequence[Outcome]) -> str:
    def finite(value: object) -> object:
        return None if isinstance(value, float) and not math.isfinite(value) else value

    decks = [
        vars(each)
        | {
            "passed": not each.failures,
            "checks": [{k: finite(v) for k, v in c._asdict().items()} for c in each.checks],
        }
        for each in outcomes
    ]
    passed = sum(not each.failures for each in outcomes)
    return (
        json.dumps({"passed": passed, "failed": len(decks) - passed, "decks": decks}, indent=1)
        + "\n"
    )


def markdown_cell(text: object) -> str:
    return re.sub(r"([\\`*_\[\]<>|&])", r"\\\1", " ".join(str(text).split()))


def markdown(outcomes: Sequence[Outcome]) -> str:
    """Failures come first."""
    lines = [f"## fea verify: {tally(outcomes)}", "", "| Deck | Result | Detail |", "|---|---|---|"]
    for each in sorted(outcomes, key=lambda outcome: not outcome.failures):
        detail = "<br>".join(map(markdown_cell, each.failures or [each.summary]))
        result = "**FAILED**" if each.failures else "ok"
        lines.append(f"| {markdown_cell(each.deck)} | {result} | {detail} |")
    return "\n".join(lines) + "\n"
