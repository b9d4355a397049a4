"""The language reference, written from the vocabulary: `fea help` and docs/commands.md."""

import re
import textwrap
from collections.abc import Iterator
from itertools import groupby

from solvia_py.deck.fields import REQUIRED, Choice, Directions, Field
from solvia_py.deck.languages import POST, PRE
from solvia_py.deck.layouts import Layout
from solvia_py.deck.vocabulary import Declaration, Vocabulary
from solvia_py.deck.words import Words
from solvia_py.diagnostics import Report

WIDTH = 100
LANGUAGES = (PRE, POST)


def overview() -> str:
    """All commands, by language and topic."""
    lines = []
    for language in LANGUAGES:
        lines.append(f"{language.name} commands")
        topics: dict[str, dict[str, None]] = {}
        for each in language.declarations():
            topics.setdefault(each.topic.replace("_", " "), {})[each.name] = None
        lines += [_wrap(f"  {topic:20}", " ".join(topics[topic])) for topic in sorted(topics)]
        lines.append("")
    lines.append(
        "PRE commands go in the deck (NAME.in), and POST commands in its script (NAME.post)."
    )
    lines.append("'fea help KEYWORD' describes one, as in 'fea help SECTION BOX'.")
    return "\n".join(
        [*lines, "Any other word is looked for in the help, as in 'fea help gravity'."]
    )


def describe(words: list[str], report: Report) -> str:
    """The forms of one command in both languages; a second word picks one form."""
    known = [each for language in LANGUAGES for each in language.declarations()]
    aliases = {alias: each.name for each in known for alias in each.aliases}
    names = {name for each in LANGUAGES for name in _unique(each.words(), words[0])}
    everything = Words(sorted({each.name for each in known}), aliases)
    if not names and not everything.candidates(words[0]) and (hits := _mentions(" ".join(words))):
        return hits
    names = names or {everything.resolve(words[0], "a command", 0, report)}
    found = [
        (lang, each) for lang in LANGUAGES for each in lang.declarations() if each.name in names
    ]
    for word in words[1:]:
        variants = Words(each.variant for _, each in found if each.variant)
        variant = variants.resolve(word, f"a kind of {found[0][1].name}", 0, report)
        found = [(language, each) for language, each in found if each.variant == variant]
    return "\n\n".join("\n".join(_as_text(language, each)) for language, each in found)


def markdown() -> str:
    lines = [
        "# Command reference",
        "",
        "Written from the vocabulary by `make docs`; `fea help KEYWORD` shows the same text.",
        "Values without a name fill the parameters in the order listed; those marked † need their",
        "name. [The deck language](language.md) gives the syntax.",
    ]
    for language in LANGUAGES:
        lines += ["", f"## {language.name}"]
        for each in language.declarations():
            lines += ["", f"### {each.form}", "", each.help]
            if parameters := each.parameters[each.numbered :]:
                lines += ["", "| Parameter | Value | Default | Meaning |", "|---|---|---|---|"]
                for field in parameters:
                    name = field.name + "†" * (field in each.named_only)
                    cells = (name, _kind(field), _default(field), _meaning(field))
                    lines.append("| " + " | ".join(c.replace("|", "\\|") for c in cells) + " |")
            for layout, meanings in _layouts(each):
                lines += ["", f"Rows{_when(layout)}: `{layout}`"]
                notes = [f"- `{name}`: {text}" for name, text in meanings]
                lines += [""] * bool(notes) + notes
    return "\n".join(lines) + "\n"


def _mentions(phrase: str) -> str:
    """The commands whose help holds a phrase that is not itself a command."""
    pattern, lines = re.compile(rf"\b{re.escape(phrase)}", re.IGNORECASE), []
    for language in LANGUAGES:
        forms = [
            f"{each.name} {each.variant}".strip()
            for each in language.declarations()
            if pattern.search(" ".join(" ".join(_as_text(language, each)).split()))
        ]
        lines += [_wrap(f"  {language.name:6}", ", ".join(forms))] * bool(forms)
    return "\n".join(
        [f"'{phrase}' is not a command. The help on these mentions it:", *lines]
    ) * bool(lines)


def _unique(words: Words, typed: str) -> list[str]:
    found = words.candidates(typed)
    return found if len(found) == 1 else []


def _as_text(language: Vocabulary, declaration: Declaration) -> Iterator[str]:
    yield f"{declaration.form}   ({language.name})"
    yield _wrap("  ", declaration.help)
    for field in declaration.parameters[declaration.numbered :]:
        default = _default(field)
        default = f"; default {default}" if default not in ("", "required") else f"; {default}"
        text = f"{_meaning(field)} ({_kind(field)}{default.rstrip('; ')})"
        yield _wrap(f"    {field.name + '=':18} ", text.strip())
    for layout, notes in _layouts(declaration):
        yield f"  rows{_when(layout)}: {layout}"
        yield from (_wrap(f"    {name:18} ", text) for name, text in notes)


def _layouts(declaration: Declaration) -> Iterator[tuple[Layout, list[tuple[str, str]]]]:
    """Layouts that differ only in their INPUT= share the notes that follow the last of them."""
    distinct = {(each.when, str(each)): each for each in declaration.layouts}.values()
    for _, group in groupby(distinct, lambda each: each.when.partition("INPUT=")[0]):
        *others, last = alike = list(group)
        yield from ((each, []) for each in others)
        yield last, list(dict.fromkeys(note for each in alike for note in _column_notes(each)))


def _when(layout: Layout) -> str:
    return f" {layout.when}" * bool(layout.when)


def _column_notes(layout: Layout) -> Iterator[tuple[str, str]]:
    for field in layout.fields:
        parts = [field.help, _kind(field) if isinstance(field, Choice) else ""]
        parts.append(f"default {_default(field)}" if field.default not in (REQUIRED, None) else "")
        parts.append("only with ENTRIES" if field in layout.optional else "")
        if field.help or isinstance(field, Choice) or field in layout.optional:
            yield field.name.lower(), "; ".join(filter(None, parts))


def _kind(field: Field) -> str:
    if not isinstance(field, Choice):
        return field.kind
    # A registry fills in the order of import, which must not show.
    return ", ".join(field.options if isinstance(field.options, list) else sorted(field.options))


def _meaning(field: Field) -> str:
    return "; ".join(filter(None, [field.help, "accepted, with no effect here" * field.no_effect]))


def _default(field: Field) -> str:
    default = field.default
    if default is REQUIRED or default is None:
        return "required" if default else ""
    if isinstance(default, bool):
        return "YES" if default else "NO"
    if isinstance(field, Directions):
        return "".join(str(index + 1) for index in default)
    return f"{default:g}" if isinstance(default, float) else str(default)


def _wrap(lead: str, text: str) -> str:
    indent = " " * len(lead)
    return textwrap.fill(
        text, WIDTH, initial_indent=lead, subsequent_indent=indent, break_on_hyphens=False
    )
