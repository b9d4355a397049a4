"""Pieces of decks that many tests share."""

# E A = 2000, E I = 8000 about s and 6000 about t, G J = 2500; no shear strain.
MEMBER = """
MATERIAL 1 ELASTIC E=1000 DENSITY=3 ALPHA=1E-3
EGROUP 1 BEAM STATIONS=5
SECTION 1 GENERAL AREA=2 SINERTIA=8 TINERTIA=6 RINERTIA=5
"""
# Length 4 along X, with s along Y and t along Z; it has no supports yet.
SPAN = f"COORDINATES / 1 / 2 4 {MEMBER} GLINE 1 2\n"
CANTILEVER = SPAN + "FIXBOUNDARIES / 1\n"
SIMPLE_SPAN = SPAN + "FIXBOUNDARIES 1234 / 1\nFIXBOUNDARIES 23 / 2\n"
CLAMPED_SPAN = SPAN + "FIXBOUNDARIES / 1 2\n"
TIP_LOAD = "LOADS CONCENTRATED / 2 3 -3\n"

MOTIONS = "UX UY UZ RX RY RZ"
FORCES = "FX FY FZ MX MY MZ"
SECTION_FORCES = "FR FS FT MR MS MT"


def numbers(values):
    return " ".join(f"{value:.17g}" for value in values)
