"""The p-method."""

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Flag, Integer, Real
from solvia_py.deck.languages import PRE
from solvia_py.model.hierarchic import HIGHEST_ORDER, LOWEST_ORDER
from solvia_py.pre.builder import Builder

USUAL_ERROR = 0.01


@PRE.command(
    "P-METHOD",
    "Solve linear statics with hierarchical shape functions, on PLANE elements of 6, 8 or 9 nodes "
    "or tetrahedra of 10. The order is fixed by ORDER alone, or raised until ERROR is met.",
    Integer(
        "ORDER",
        f"of the polynomials; with ERROR, the first, and {LOWEST_ORDER} unless given",
        None,
        least=LOWEST_ORDER,
        most=HIGHEST_ORDER,
    ),
    Real(
        "ERROR",
        f"in energy norm, as a fraction; {USUAL_ERROR} unless this or ORDER is given",
        None,
        above=0,
        most=0.5,
    ),
    Integer("MAXORDER", "the highest", HIGHEST_ORDER, least=LOWEST_ORDER, most=HIGHEST_ORDER),
    Choice("RAISE", "ELEMENTS ALL", "only the elements that need it, or all together", "ELEMENTS"),
    Choice("GEOMETRY", "SMOOTH QUADRATIC", "true curves, or the parabolas of the nodes", "SMOOTH"),
    Flag("ESTIMATE", "NO saves most of the time at a fixed order, but gives no error", True),
)
def p_method(build: Builder, command: Command) -> None:
    command.given()
    if "ORDER" in command and "ERROR" not in command:
        for name in command.given("MAXORDER", "RAISE"):
            raise command.error(f"ORDER alone fixes the order; {name} needs ERROR=", name)
    elif not command["ESTIMATE"]:
        raise command.error("only a fixed ORDER can do without the estimate", "ESTIMATE")
    if command.get("ORDER", LOWEST_ORDER) > command["MAXORDER"]:
        raise command.error("the first ORDER is above MAXORDER", "ORDER")
    build.settings["p-method"] = command


def convert_model(build: Builder) -> None:
    if (command := build.settings.get("p-method")) and not build.report.status:
        from solvia_py.pre.hierarchic.conversion import convert

        convert(build, command, command.get("ERROR", None if "ORDER" in command else USUAL_ERROR))
