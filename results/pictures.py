"""Draws the pictures beside this file: `python results/pictures.py`."""

import io
from pathlib import Path

from PIL import Image

from solvia_py import api

HERE = Path(__file__).resolve().parent
PICTURES = {
    "portal-frame": (
        "tutorial/portal-frame.in",
        "CASE-COMBINATION 1 / 1 1.35 / 2 1.5",
        "SET RESPONSETYPE=CASECOMBINATION",
        "MESH VECTOR=LOAD DEFORMED=NO BCODE=ALL NNUMBERS=YES SUBFRAME=22",
        "MESH VECTOR=REACTION ORIGINAL=DASHED",
        "MESH CONTOUR=MS",
        "MESH CONTOUR=FT",
    ),
    "barrel-roof": (
        "cosmos/s20-scordelis-lo-roof.in",
        "HEADING 'A quarter of the Scordelis-Lo roof'",
        "VIEW A -1 1.2 1.1",
        "SET VIEW=A DMAX=0.6",
        "CONTOUR AVERAGING=YES",
        "MESH CONTOUR=DZ ORIGINAL=DASHED SUBFRAME=21",
        "MESH CONTOUR=MISES",
    ),
    "damped-plate": (
        "solvia/a85-damped-plate.in",
        "SET RESPONSETYPE=REAL DEFORMED=NO OUTLINE=YES VIEW=Z",
        "CONTOUR AVERAGING=YES",
        "MESH CONTOUR=P-ACTIVE VECTOR=P-ACTIVE TIME=9 SUBFRAME=21",
        "MESH CONTOUR=P-ACTIVE VECTOR=P-ACTIVE TIME=13",
    ),
}

for name, (deck, *commands) in PICTURES.items():
    picture = api.run(HERE.parent / "decks" / deck).picture(*commands)
    # 256 colours make the file a third of the size.
    image = Image.open(io.BytesIO(picture.encode())).convert("RGB")
    image.quantize(256, Image.Quantize.MAXCOVERAGE).save(HERE / f"{name}.png", optimize=True)
