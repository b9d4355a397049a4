"""The examples of the README and the docs, by the tag on their fence.

    deck      a whole deck, which is solved
    post      a script, run on the page's latest solution
    sh        its `fea` lines are run; other programs are not
    python    run, if the page's Python imports anything; else compiled

Each page has one scratch folder, in which `decks` is that of the project. With `fragment` after
its tag, an example is only checked against the vocabulary, or the options of `fea`. Other blocks
are left alone.
"""

import contextlib
import re
import shlex
import textwrap
from pathlib import Path

import click
import pytest

from solvia_py.cli import commands
from solvia_py.deck.formulas import Parameters
from solvia_py.deck.languages import POST, PRE
from solvia_py.deck.reader import Reader
from solvia_py.diagnostics import Report
from tests.helpers import ROOT, Folder

FENCE = re.compile(
    r"^ *```(deck|post|sh|python)( fragment)?\n(.*?)^ *```", re.MULTILINE | re.DOTALL
)


def examples(text):
    return [(tag, bool(part), textwrap.dedent(body)) for tag, part, body in FENCE.findall(text)]


def check_commands(language, text, folder):
    """Any $parameter and any file may be named."""
    for name in re.findall(r"READ '?([^'\s]+)", text):
        folder.write(name, "")
    shown = []
    report, known = Report(shown.append), dict.fromkeys(re.findall(r"\$\w+", text), 1.0)
    reader = Reader(language, report, Parameters(known))
    for command in reader.read(str(folder.path / "example"), text):
        if command.has_rows and len(command.declaration.layouts) == 1 and "INPUT" not in command:
            with report.collecting():
                command.table()
    report.flush()
    assert not shown, "\n".join(shown)


def check_options(words, folder):
    """Files need not exist."""
    if words[0] not in ("--help", "--version"):
        command = commands().commands[words[0]]
        options, _, _ = command.make_parser(click.Context(command)).parse_args(words[1:])
        typed = [each for each in options.values() if isinstance(each, tuple | list) and each]
        if words[0] == "post":
            for each in typed:
                if each[0].isupper() and " " not in each[0]:
                    check_commands(POST, " ".join(each), folder)


def run_lines(text, is_fragment, folder):
    for line in text.replace("\\\n", " ").splitlines():
        if line.startswith("fea "):
            words = shlex.split(re.split(r" [|>] ", line)[0], comments=True)[1:]
            # Whole folders of decks are verified by CI itself.
            if is_fragment or (words[0] == "verify" and not any(".in" in w for w in words)):
                check_options(words, folder)
            else:
                folder.fea(*words)


def run_page(text):
    folder, names, found = Folder(), {}, examples(text)
    (folder.path / "decks").symlink_to(ROOT / "decks")
    imports = any(tag == "python" and "import " in body for tag, _, body in found)
    for tag, is_fragment, body in found:
        if tag == "sh":
            run_lines(body, is_fragment, folder)
        elif tag == "python":
            code = compile(body, "example", "exec")
            if imports and not is_fragment:
                with contextlib.chdir(folder.path):
                    exec(code, names)
        elif is_fragment:
            check_commands(PRE if tag == "deck" else POST, body, folder)
        elif tag == "deck":
            folder.write("example.in", body).fea("run", "example.in", "--no-plots")
        else:
            folder.write("script.post", body).fea("post", "script.post", "--no-plots")


PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize(
    "page", [each for each in PAGES if examples(each.read_text())], ids=lambda page: page.name
)
def test_the_examples_work(page: Path):
    run_page(page.read_text())


@pytest.mark.parametrize(
    ("tag", "body"),
    [
        ("deck", "COORDINATES / 1 0"),
        ("deck fragment", "MATERIAL 1 ELASTIC YOUNG=1"),
        ("deck fragment", "LCOMBINATION 1 / 1 2 3 4 5"),
        ("post fragment", "GLINE 1 2"),
        ("post", "NLIST"),
        ("sh", "fea run missing.in"),
        ("sh fragment", "fea run deck.in --quickly"),
        ("sh fragment", "fea post NLIST COLOUR=RED"),
        ("python", "import solvia_py.missing"),
    ],
)
def test_a_wrong_example_is_caught(tag, body):
    with pytest.raises((AssertionError, click.UsageError, ImportError)):
        run_page(f"```{tag}\n{body}\n```\n")


def test_the_tutorial_quotes_its_decks():
    files = [
        each for each in (ROOT / "decks/tutorial").iterdir() if each.suffix in (".in", ".post")
    ]
    lines = {line for each in files for line in each.read_text().splitlines()}
    for tag, is_fragment, body in examples((ROOT / "docs/tutorial.md").read_text()):
        if is_fragment and tag != "sh":
            assert set(body.splitlines()) <= lines | {""}
