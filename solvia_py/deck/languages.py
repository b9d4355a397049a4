"""The two languages, and the commands that the reader itself carries out in both."""

from collections.abc import Callable
from typing import Any

from solvia_py.deck.fields import Choice, Field, Text
from solvia_py.deck.vocabulary import Declaration, H, Vocabulary

PRE = Vocabulary("PRE", "solvia_py.shared", "solvia_py.pre.commands")
POST = Vocabulary("POST", "solvia_py.shared", "solvia_py.post.commands")


def in_both(form: str, help: str, *parameters: Field, **options: Any) -> Callable[[H], H]:
    """Declare a command that means the same in a deck and in a script."""

    def register(handler: H) -> H:
        for language in (PRE, POST):
            language.command(form, help, *parameters, **options)(handler)
        return handler

    return register


for _language in (PRE, POST):
    for _declaration in (
        Declaration(
            "PARAMETER",
            "Define $NAME=value, any number of times. A value is a number, a word or a formula.",
        ),
        Declaration(
            "READ",
            "Read rows or commands from a file, found from the folder of the file that names it.",
            Text("FILENAME", "in quotes if it holds a blank or a '/'"),
        ),
        Declaration("ENTRIES", "Name the columns of the rows that follow, for this command only."),
        Declaration(
            "END",
            "End the input; END DATA ends only the rows of a command.",
            Choice("WHAT", "DATA", "end the rows", None),
        ),
    ):
        _declaration.topic = "syntax"
        _language.declare(_declaration)
