"""The commands that all element families share. Each family's module declares its own EGROUP."""

from solvia_py.deck.command import Command
from solvia_py.deck.languages import PRE
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.geometry.nodes import ADDZONE
from solvia_py.pre.drafts.groups import Group, Kit


def start_group(build: Builder, command: Command, kit: Kit) -> Group:
    """For the handler of EGROUP n FAMILY."""
    number = command["N"]
    if number in build.groups:
        raise command.error(f"group {number} is already defined; 'EGROUP {number}' returns to it")
    build.groups[number], build.current_group = Group(kit, command), number
    return build.groups[number]


def document_rows(kit: type[Kit]) -> None:
    """Show a family's layouts in the help on ENODES and EDATA."""
    for name, layout in (("ENODES", kit.enodes), ("EDATA", kit.edata)):
        layout.when = f"of {kit.keyword} groups"
        PRE.add_rows(name, layout)


@PRE.command("EGROUP n", "Return to an element group defined earlier.")
def return_to_group(build: Builder, command: Command) -> None:
    number = command["N"]
    if number not in build.groups and not build.is_excused("EGROUP", number):
        raise command.error(
            f"group {number} is new, so it needs a kind, as in EGROUP {number} BEAM"
        )
    build.current_group = number


@PRE.command("ENODES", "Define elements of the current group by their nodes.", ADDZONE)
def element_nodes(build: Builder, command: Command) -> None:
    group = build.group(command)
    for piece in list(group.kit.read_elements(build, command.table(group.kit.enodes))):
        build.add_to_zone(command["ADDZONE"], piece.nodes, group.add(piece))


@PRE.command(
    "EDATA",
    "Give elements of the current group their data; a later row overrides an earlier one. An "
    "element left out takes the section, area, thickness or set of the listed one before it, "
    "but not its end release.",
)
def element_data(build: Builder, command: Command) -> None:
    group = build.group(command)
    group.edata.append(command.table(group.kit.edata))
