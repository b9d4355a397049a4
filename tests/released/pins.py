"""What a release promises to keep. `python -m tests.released.pins` records it for today's code.

Run that only when the tests beside it pass, so that it adds to the record and takes nothing away.
"""

import lzma
from dataclasses import fields
from pathlib import Path

from solvia_py.deck.fields import Choice, field_words
from solvia_py.deck.languages import POST, PRE
from solvia_py.model import records
from solvia_py.store.database import FORMAT_VERSION
from tests.helpers import run

HERE = Path(__file__).parent
# A cantilever 2 long with E I = 100 and a mass of 3 at its tip, under an end load of 6.
DECK = """HEADING 'Cantilever'
MASTER IDOF=010101
COORDINATES / 1 0 / 2 2
MATERIAL 1 ELASTIC E=100
EGROUP 1 BEAM
SECTION 1 GENERAL AREA=1000 RINERTIA=1 SINERTIA=1 TINERTIA=1
GLINE 1 2
FIXBOUNDARIES / 1
MASSES / 2 3 3 3
LOADS CONCENTRATED / 2 Z 6
FREQUENCIES NEIG=1
"""


def word_sets():
    """The words allowed at each point of the two languages."""
    for language in (PRE, POST):
        yield language.name, language.words()
        for name in language.commands:
            yield f"{language.name} {name} forms", language.variant_words(name)
        for command in language.declarations():
            where = f"{language.name} {command.form}"
            yield where, field_words(command.parameters)
            for field in command.parameters:
                if isinstance(field, Choice):
                    yield f"{where} {field.name}=", field.words()


def shortest_forms(words):
    """Each word, with a bar where its shortest abbreviation ends, such as COO|RDINATES."""
    for name in words.names:
        length = len(name)
        while length > 1 and words.candidates(name[: length - 1]) == [name]:
            length -= 1
        yield f"{name[:length]}|{name[length:]}".rstrip("|")


def record_types():
    records.record_type("")  # loads them all
    return dict(sorted(records._TYPES.items()))


def read(name):
    lines = (HERE / name).read_text().splitlines()
    return {key: words.split() for key, words in (line.split(": ") for line in lines)}


def write(name, table):
    lines = [f"{key}: {' '.join(words)}\n" for key, words in sorted(table.items()) if words]
    (HERE / name).write_text("".join(lines))


if __name__ == "__main__":
    write("words.txt", {where: list(shortest_forms(words)) for where, words in word_sets()})
    if not (database := HERE / f"format-{FORMAT_VERSION}.h5.xz").exists():
        folder = run(DECK)
        database.write_bytes(lzma.compress((folder.path / "solvia.h5").read_bytes()))
    stored = {name: [field.name for field in fields(cls)] for name, cls in record_types().items()}
    # A record keeps the fields that it first had: the oldest database holds no more.
    write("records.txt", stored | (read("records.txt") if (HERE / "records.txt").exists() else {}))
