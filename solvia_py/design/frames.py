"""What both codes ask of the analysis behind a member's forces."""

from typing import Literal

Frame = Literal["BRACED", "SWAY"] | None


def stability_gap(frame: Frame, compressed: bool, second_order: bool) -> str:
    """Why the forces may lack the effect of sway, if they may."""
    if frame == "SWAY" and not second_order:
        return "a sway frame needs a second-order analysis: ANALYSIS PDELTA=YES"
    if frame is None and compressed:
        return "it is in compression; say FRAME=BRACED or FRAME=SWAY"
    return ""
