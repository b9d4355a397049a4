"""Which layer and surface of shells listings and plots show."""

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Integer
from solvia_py.deck.languages import in_both
from solvia_py.shared.workspace import Workspace

SURFACES = ("BOTTOM", "MID", "TOP")


class ShellSurface:
    layer: int | None = None  # from 1; None for all, or for the whole thickness
    plotted = "TOP"
    listed = "ALL"


@in_both(
    "SHELLSURFACE",
    "Choose where in the thickness of plates and shells results are shown. What is left out stays "
    "as it was.",
    Integer("LAYER", "of a laminate; 0 for all layers again", None, least=0),
    Choice("PLOTRESULTS", SURFACES, "for contours, nodal averages and curves; TOP at first", None),
    Choice("LISTRESULTS", (*SURFACES, "ALL"), "for ELIST and EMAX; ALL at first", None),
)
def shell_surface(space: Workspace, command: Command) -> None:
    choice = space.topic(ShellSurface)
    choice.layer = command.get("LAYER", choice.layer) or None
    choice.plotted = command.get("PLOTRESULTS", choice.plotted)
    choice.listed = command.get("LISTRESULTS", choice.listed)
