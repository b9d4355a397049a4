"""The declarations of a language's commands. They drive checking, `fea help` and the docs."""

import importlib
import pkgutil
from collections.abc import Callable, Collection, Sequence
from typing import Any, TypeVar

from solvia_py.deck.fields import Field, Integer
from solvia_py.deck.layouts import Layout
from solvia_py.deck.words import Words

Handler = Callable[[Any, Any], Any]
H = TypeVar("H", bound=Handler)


class Declaration:
    """One form of a command, such as "HEADING", "LCASE n" or "MATERIAL n ELASTIC".

    An `n` is a number that comes first; a second word picks one form out of several, and may be
    left out if that form is the `default`. A `late` PRE command acts once the mesh is complete,
    after those of lower `order` and otherwise in the order of the deck.
    """

    def __init__(
        self,
        form: str,
        help: str,
        *parameters: Field,
        rows: Layout | Sequence[Layout] = (),
        aliases: Collection[str] = (),
        variant_aliases: Collection[str] = (),
        default: bool = False,
        late: bool = False,
        order: int = 0,
        selectors: bool = False,
    ) -> None:
        self.form, self.help = form, help
        self.name, *rest = form.split()
        self.numbered = "n" in rest
        self.variant = next((word for word in rest if word != "n"), "")
        self.positional = (Integer("N", "its number"),) * self.numbered + parameters
        self.named_only: list[Field] = []
        self.layouts = [rows] if isinstance(rows, Layout) else list(rows)
        self.aliases, self.variant_aliases = aliases, variant_aliases
        self.default, self.late, self.order = default, late, order
        self.selectors = selectors  # takes any NAME=value besides its own parameters
        self.handlers: list[Handler] = []
        self.topic = ""

    @property
    def parameters(self) -> tuple[Field, ...]:
        return (*self.positional, *self.named_only)


class Vocabulary:
    """All commands of one language, declared by the modules of the given packages."""

    def __init__(self, name: str, *packages: str) -> None:
        self.name, self._packages = name, packages
        self._declarations: dict[str, dict[str, Declaration]] = {}
        self._additions: list[tuple[str, Sequence[Field], Sequence[Layout], Handler | None]] = []
        self._loaded = False

    def declare(self, declaration: Declaration, handler: Handler | None = None) -> None:
        forms = self._declarations.setdefault(declaration.name, {})
        if declaration.variant in forms:
            raise ValueError(f"{declaration.form} is declared twice in {self.name}")
        forms[declaration.variant] = declaration
        if handler:
            declaration.handlers.append(handler)
            declaration.topic = handler.__module__.rpartition(".")[2]

    def command(self, form: str, help: str, *parameters: Field, **options: Any) -> Callable[[H], H]:
        """Declare a command, as a decorator on its handler. See Declaration for the options."""

        def register(handler: H) -> H:
            self.declare(Declaration(form, help, *parameters, **options), handler)
            return handler

        return register

    def extend(
        self, form: str, *parameters: Field, rows: Sequence[Layout] = ()
    ) -> Callable[[H], H]:
        """Add named parameters to another module's command; this handler runs after that one."""

        def register(handler: H) -> H:
            self._additions.append((form, parameters, rows, handler))
            return handler

        return register

    def add_rows(self, form: str, *layouts: Layout) -> None:
        """Document further row layouts that another module's command accepts."""
        self._additions.append((form, (), layouts, None))

    @property
    def commands(self) -> dict[str, dict[str, Declaration]]:
        """The declarations by command name and then by variant."""
        if not self._loaded:
            self._loaded = True
            self._load()
        return self._declarations

    def _load(self) -> None:
        for package in map(importlib.import_module, self._packages):
            for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
                importlib.import_module(module.name)
        by_form = {each.form: each for each in self.declarations()}
        # Sorted, so that the order of handlers does not depend on which module was imported first.
        self._additions.sort(key=lambda each: each[3].__module__ if each[3] else "")
        for form, parameters, layouts, handler in self._additions:
            by_form[form].named_only += parameters
            by_form[form].layouts += layouts
            by_form[form].handlers += [handler] if handler else []
        for declaration in by_form.values():
            declaration.named_only.sort(key=lambda field: field.name)
            declaration.layouts.sort(key=lambda layout: layout.when)

    def declarations(self) -> list[Declaration]:
        found = [each for forms in self.commands.values() for each in forms.values()]
        return sorted(found, key=lambda each: each.form)

    def words(self) -> Words:
        aliases = {alias: each.name for each in self.declarations() for alias in each.aliases}
        return Words(sorted(self.commands), aliases)

    def variant_words(self, name: str) -> Words:
        forms = self.commands[name]
        aliases = {alias: key for key, each in forms.items() for alias in each.variant_aliases}
        return Words(sorted(filter(None, forms)), aliases)
