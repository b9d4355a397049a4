"""What a typed word means: exact, alias, unique prefix, or near miss."""

from collections.abc import Iterable, Mapping

from solvia_py.deck.solvia_words import SOLVIA_WORDS
from solvia_py.diagnostics import InputError, Report, listing

MOST_EDITS = 2
MOST_CHOICES_LISTED = 16


def spelling(word: str) -> str:
    """Case and inner hyphens carry no meaning: RESPONSE-TYPE is RESPONSETYPE."""
    return word[:1].upper() + word[1:].upper().replace("-", "")


class Words:
    """The words allowed at one point of a deck."""

    def __init__(self, names: Iterable[str], aliases: Mapping[str, str] | None = None) -> None:
        self.names = list(dict.fromkeys(names))
        self._meanings = {spelling(alias): name for alias, name in (aliases or {}).items()}
        self._meanings |= {spelling(name): name for name in self.names}

    def candidates(self, typed: str) -> list[str]:
        """The words that `typed` spells or abbreviates. SOLVIA's own win over extensions."""
        word = spelling(typed)
        if word in self._meanings:
            return [self._meanings[word]]
        longer = [name for name in self.names if word and spelling(name).startswith(word)]
        if not longer and word:
            longer = sorted({n for key, n in self._meanings.items() if key.startswith(word)})
        return [name for name in longer if name in SOLVIA_WORDS] or longer

    def resolve(self, typed: str, what: str, place: int, report: Report) -> str:
        found = self.candidates(typed)
        if len(found) == 1:
            return found[0]
        if found:
            choices = listing(found, MOST_CHOICES_LISTED, "or")
            raise InputError(f"'{typed}' could mean {choices}; type more of the word", place)
        near = self._near_misses(spelling(typed))
        if len(near) == 1:
            report.warn(f"'{typed}' is read as {near[0]}", place)
            return near[0]
        raise InputError(f"'{typed}' is not {what}; {self._remedy(typed, near)}", place)

    def _near_misses(self, word: str) -> list[str]:
        # Under half the letters may differ: NU is not a misspelt E, nor EB a misspelt EA.
        allowed = min(MOST_EDITS, (len(word) - 1) // 2)
        return sorted(
            {
                name
                for key, name in self._meanings.items()
                if abs(len(key) - len(word)) <= allowed and _edits(word, key) <= allowed
            }
        )

    def _remedy(self, typed: str, near: list[str]) -> str:
        from difflib import get_close_matches

        if not self.names:
            return "there are none"
        if not near and len(self.names) <= MOST_CHOICES_LISTED:
            return f"use {listing(self.names, MOST_CHOICES_LISTED, 'or')}"
        near = near or get_close_matches(typed.upper()[:40], self.names)
        return f"did you mean {listing(near, last='or')}?" if near else "see 'fea help'"


def _edits(first: str, second: str) -> int:
    """Levenshtein's distance."""
    row = list(range(len(second) + 1))
    for i, a in enumerate(first, 1):
        above, row = row, [i]
        for j, b in enumerate(second):
            row.append(min(above[j] + (a != b), above[j + 1] + 1, row[j] + 1))
    return row[-1]
