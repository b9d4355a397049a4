"""The state of a deck being read, which its commands add to."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.diagnostics import AlreadyReported, Report
from solvia_py.model.analyses import Analysis
from solvia_py.model.loads import Load, TimeFunction
from solvia_py.model.materials import Material
from solvia_py.model.mesh import Block, Nodes
from solvia_py.output.table import Table
from solvia_py.plot.album import Album
from solvia_py.pre.drafts.groups import Group
from solvia_py.pre.drafts.lines import Lines
from solvia_py.pre.drafts.nodes import NodeList
from solvia_py.pre.drafts.restraints import RestraintDraft
from solvia_py.shared.workspace import Workspace

# What a late command must see as it stood at that command's line.
_CONTEXT = ("current_group", "current_system", "current_case", "zones", "systems")
# When one of these fails, its group is incomplete.
_MESH_COMMANDS = ("ENODES", "EDATA", "GLINE", "GSURFACE", "GVOLUME", "IMPORT")


class Builder(Workspace):
    def __init__(self, report: Report, plots: Album | None = None, solvia99: bool = False) -> None:
        super().__init__(report, plots)
        self.solvia99 = solvia99
        self.node_list = NodeList()
        self.lines = Lines(self.node_list)
        self.groups: dict[int, Group] = {}
        self.materials: dict[int, Material] = {}
        # Sections, thicknesses and the like: by command, then number, then group (0: before any).
        self.tables: dict[str, dict[int, dict[int, Any]]] = {}
        self.settings: dict[str, Any] = {}  # from SET
        self.reopenings: list[int] = []  # the places of DATABASE OPEN
        self._group_place = 0  # of the last EGROUP
        self.current_case = 0
        self.time_functions: dict[int, TimeFunction] = {}
        self.requests: dict[str, Analysis] = {}
        self.lumped_mass = False
        self.rayleigh = (0.0, 0.0)
        self.listings: list[Table] = []
        # Complete only when the late commands run:
        self.blocks: list[Block] = []
        self.masses = np.zeros((0, 6))
        self.restraints = RestraintDraft()
        self.loads: list[Load] = []

    @property
    def nodes(self) -> Nodes:
        return self.node_list.nodes

    def element_sets(self) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        for group in self.groups.values():
            yield from group.element_sets()

    def group(self, command: Command, *families: str) -> Group:
        """The current element group, which must be of one of the families, if any are named."""
        if self.current_group not in self.groups:
            if self.current_group or self.is_excused("EGROUP", None):
                raise AlreadyReported
            raise command.error(f"{command.name} needs an EGROUP before it")
        group = self.groups[self.current_group]
        if families and group.kit.keyword not in families:
            kinds = f"group {group.number} is a {group.kit.keyword} group"
            raise command.error(f"{command.name} serves {' or '.join(families)} groups; {kinds}")
        return group

    def define(self, command: Command, number: int, value: Any) -> None:
        """Enter a section or the like in the table of the current group."""
        by_group = self.tables.setdefault(command.name, {}).setdefault(number, {})
        group = self.current_group
        if group in by_group and not self.is_reopened(command):
            raise command.error(f"{command.name} {number} is defined twice in one group")
        if by_group and self.is_inherited(self._group_place, command.place):
            # This deck has chosen no group, so it means the entry that it inherits.
            if len(by_group) > 1:
                text = f"several groups have their own {command.name} {number}"
                raise command.error(f"{text}; choose one first with EGROUP n")
            (group,) = by_group
        by_group[group] = value

    def definition(self, name: str, number: int, group: int, place: int) -> Any:
        """The group's own entry; else one from before any group; else the only one there is."""
        table = self.tables.get(name, {})
        visible = {
            key: found.get(group, found.get(0, next(iter(found.values()))))
            for key, found in table.items()
            if group in found or 0 in found or len(found) == 1
        }
        return self.look_up(visible, number, name, place)

    def is_reopened(self, command: Command) -> bool:
        """A deck that follows DATABASE OPEN may redefine what it inherits."""
        return self.is_inherited(0, command.place)

    def is_inherited(self, place: int, by: int) -> bool:
        """Whether `place` lies in the deck of an earlier run than the place `by` does."""
        return any(place < each < by for each in self.reopenings)

    def obey(self, commands: Sequence[Command]) -> None:
        """Carry out the commands, the late ones on the complete mesh. Errors go to the report."""
        late = []
        for command in commands:
            if command.declaration.late:
                late.append((command, self._context()))
            else:
                self._carry_out(command)
        final = self._context()
        self._finish_mesh()
        for command, context in sorted(late, key=lambda each: each[0].declaration.order):
            vars(self).update(context)
            self._carry_out(command)
        vars(self).update(final)

    def _context(self) -> dict[str, Any]:
        values = {name: getattr(self, name) for name in _CONTEXT}
        return {name: dict(v) if isinstance(v, dict) else v for name, v in values.items()}

    def _carry_out(self, command: Command) -> None:
        done = False
        with self.report.collecting(command.place):
            if not command.faulty:
                command.run(self)
                done = True
        self.excused |= {(command.name, number) for number in command.rejected_rows}
        if not done:
            self.excuse(command)
        if command.name == "EGROUP":
            self._group_place = command.place
        if command.name in ("EGROUP", "?") and not done:
            self.current_group = -command.get("N", 1)
        if command.name in _MESH_COMMANDS and (not done or command.rejected_rows):
            self.excused.add(("EGROUP", self.current_group))

    def _finish_mesh(self) -> None:
        self.masses = np.zeros((len(self.nodes), 6))
        self.restraints.fixed = np.zeros((len(self.nodes), 6), bool)
        for group in self.groups.values():
            complete = False
            with self.report.collecting(group.place):
                self.blocks += list(group.blocks(self))
                complete = True
            if not complete:
                self.excused.add(("EGROUP", group.number))
