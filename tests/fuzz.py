"""Mutated decks and scripts. `python -m tests.fuzz SECONDS [SEED]` makes a long run."""

import random
import re
import sys
import time
import traceback
import warnings

from solvia_py.deck.fields import Choice
from solvia_py.deck.languages import POST, PRE
from tests.helpers import ROOT, Folder

# Counts are tiny or far beyond any limit, so that no mutation makes a slow model.
VALUES = "0 -1 1 2 3 7 0.5 -0.5 1E-30 1E30 1E49 -1E49 1E-49 1E300 2147483647 nan inf".split()
NOISE = [
    *"/,=()'*$+-.\t\xa0\x1aé",
    "TO",
    "STEP",
    "END",
    "''",
    "ENTRIES",
    "$X",
    "(1/0)",
    "N1",
    "EL1",
]
CELLS = [*"11122340ZT", "-1", "0.5"]
TOKEN = re.compile(r"'[^'\n]*'|[^\s,=/]+")


def invented(language, chance):
    """A command made from its declaration, with values of any kind."""
    declaration = chance.choice(language.declarations())
    words = [re.sub(r"\bn\b", chance.choice("129"), declaration.form)]
    for field in declaration.parameters[declaration.numbered :]:
        if chance.random() < (0.9 if type(field.default) is object else 0.15):
            options = list(field.options) if isinstance(field, Choice) else VALUES[:8]
            value = chance.choice(options if chance.random() < 0.9 else VALUES)
            words.append(f"{field.name}={value}")
    for _ in range(chance.randrange(3) if declaration.layouts else 0):
        width = len(chance.choice(declaration.layouts).columns)
        words += ["/", *chance.choices(CELLS, k=width)]
    return " ".join(words)


def mutated(text, language, chance):
    for _ in range(chance.choice([1, 1, 2, 3])):
        lines, tokens = text.splitlines(), list(TOKEN.finditer(re.sub(r"(?m)^\*.*", _blank, text)))
        line, kind = chance.randrange(len(lines) or 1), chance.randrange(8)
        if kind < 4 and tokens:
            numbers = [token for token in tokens if token[0][0] in "-.0123456789"]
            token = chance.choice(numbers if kind < 2 and numbers else tokens)
            new = chance.choice((VALUES, VALUES, NOISE, ["", chance.choice(tokens)[0]])[kind])
            text = text[: token.start()] + new + text[token.end() :]
            continue
        if kind == 4:
            del lines[line : line + 1]
        elif kind == 5 and lines:
            lines.insert(line, chance.choice(lines))
        else:
            lines.insert(chance.choice([line, len(lines)]), invented(language, chance))
        text = "\n".join(lines) + "\n"
    return text


def _blank(found):
    return " " * len(found[0])


def attempt(deck, chance):
    """Run one mutation of a deck or its script: it must end in a result or a located error."""
    texts = [deck.read_text("utf-8"), deck.with_suffix(".post").read_text("utf-8")]
    which = chance.random() < 0.35
    texts[which] = mutated(texts[which], (PRE, POST)[which], chance)
    folder = Folder().write("deck.in", texts[0]).write("deck.post", texts[1])
    for other in deck.parent.glob(f"{deck.stem}*.msh"):
        folder.write(other.name, other.read_text())
    try:
        judge(folder.fea("run", "deck.in", "--no-plots", status=None))
    except BaseException as error:
        error.add_note("\n".join(texts[: 1 + which]))
        raise


GEOSTAR = """TITLE, one tetrahedron
EGROUP,1,TETRA4
MPROP,1,EX,2E9
MPROP,1,NUXY,.3
ACTSET,MP,1
ND,1,0,0,0
ND,2,1,0,0
ND,3,0,1,0
ND,4,0,0,1
EL,1,VL,0,4,1,2,3,4
EGROUP,2,SHELL3
RCONST,2,1,1,1,0.1
EL,2,SF,0,3,1,2,3
DND,1,UX,0,3,1
DND,1,UY,0,3,1
DND,1,UZ,0,3,1
FND,4,FZ,-1E+0&
03
R_STATIC
"""


def attempt_geostar(chance):
    text = mutated(GEOSTAR, PRE, chance).replace("STEP", "&")
    try:
        judge(Folder().write("deck.geo", text).fea("run", "deck.geo", status=None))
    except BaseException as error:
        error.add_note(text)
        raise


# The few faults that belong to a deck as a whole.
UNLOCATED = ("defines no elements", "not enough memory", "there is no database")


def judge(result):
    assert result.exit_code in (0, 1, 2, 3)
    assert not re.search(r"\b(NAN|INF)\b", result.stdout.replace("\nNAN", "")), result.stdout
    if result.exit_code > 1:
        located = re.search(r"^deck\.\w+:\d+:\d+: error: ", result.stderr, re.MULTILINE)
        assert located or any(text in result.stderr for text in UNLOCATED), result.stderr


def _decks():
    return sorted(d for d in (ROOT / "decks").rglob("*.in") if d.with_suffix(".post").exists())


def long_run(seconds, seed):
    """Prints each distinct failure once."""
    warnings.simplefilter("error", RuntimeWarning)
    decks, seen, count = _decks(), set(), 0
    costs, end = dict.fromkeys(decks, 0.05), time.monotonic() + seconds
    while time.monotonic() < end:
        chance, start = random.Random(f"{seed} {count}"), time.monotonic()
        (deck,) = chance.choices(decks, [1 / cost for cost in costs.values()])
        try:
            attempt_geostar(chance) if count % 10 == 0 else attempt(deck, chance)
        except Exception as error:
            frames = [
                f for f in traceback.extract_tb(error.__traceback__) if "solvia_py" in f.filename
            ]
            where = f"{frames[-1].filename}:{frames[-1].lineno}" if frames else str(error)[-60:]
            if where not in seen:
                seen.add(where)
                print(
                    f"=== {deck.name}: {where}", *traceback.format_exception_only(error), sep="\n"
                )
        costs[deck], count = max(costs[deck], time.monotonic() - start), count + 1
    print(f"{count} mutations, {len(seen)} distinct failures")


if __name__ == "__main__":
    long_run(float(sys.argv[1]), sys.argv[2:])
