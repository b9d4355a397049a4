"""The database, the settings of a deck, and its listings."""

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Integer, Real
from solvia_py.deck.languages import PRE
from solvia_py.pre.builder import Builder
from solvia_py.shared.listings import node_table, section_table


@PRE.command(
    "DATABASE",
    "CREATE starts a new database, as does a deck without this command. OPEN adds a run that "
    "starts from the model of the last one.",
    Choice("ACTION", "CREATE OPEN", "", "CREATE"),
    Choice("MODEL", "LAST NEW", "with OPEN, NEW starts from nothing but the $parameters", "LAST"),
)
def database(build: Builder, command: Command) -> None:
    if command["ACTION"] == "OPEN" and command["MODEL"] == "LAST":
        build.reopenings.append(command.place)


@PRE.command("MEMORY", "Memory is taken as needed.", Real("SOLVIA", no_effect=True))
@PRE.command(
    "SOLVIA",
    "Marks the model as complete. `fea solve` runs its analyses, with or without this command.",
    Choice("MODEL-SUMMARY", "DETAILS BRIEF", aliases=["MODELSUM"], no_effect=True),
)
def no_effect(build: Builder, command: Command) -> None:
    """Declared so that SOLVIA's decks run unchanged."""


@PRE.command(
    "SET",
    "Defaults for the commands that follow.",
    Integer("SYSTEM", "the current coordinate system; 0 is global", None, least=0),
    Integer("MIDNODES", "nodes inside each element of a LINE", None, least=0, most=2),
    Integer("NODES", "nodes of each element of a GSURFACE or GVOLUME", None),
    Real(
        "TOLERANCE",
        "a generated node this near to another is that node; 0 merges none. Unless set, it is "
        "1/1000 of the shortest distance between the nodes being generated",
        None,
        least=0,
    ),
)
def settings(build: Builder, command: Command) -> None:
    if "SYSTEM" in command:
        build.system(command)
        build.current_system = build.settings["SYSTEM"] = command["SYSTEM"]
    build.settings |= command.given("MIDNODES", "NODES")
    build.node_list.tolerance = command.get("TOLERANCE", build.node_list.tolerance)


@PRE.command("LIST SECTION", "List the properties of the beam sections.", late=True)
def list_sections(build: Builder, command: Command) -> None:
    table = build.tables.get("SECTION", {})
    sections = {(group, n): each for n, found in table.items() for group, each in found.items()}
    if not sections and not build.is_excused("SECTION", 1):
        raise command.error("there is no SECTION to list")
    build.listings += section_table(sections)


@PRE.command("LIST COORDINATES", "List all nodes, generated ones too.", late=True)
def list_nodes(build: Builder, command: Command) -> None:
    if len(build.nodes):
        build.listings.append(node_table(build.nodes))
