"""Small decks to draw, and ways to look into a scene."""

import numpy as np

from solvia_py import api
from tests.helpers import run

SPAN = """
    HEADING 'Simple span'
    MASTER IDOF=010101
    COORDINATES / 1 0 / 2 10
    MATERIAL 1 ELASTIC E=1000 NU=0.3 DENSITY=1
    EGROUP 1 BEAM SHEAR=NO
    SECTION 1 RECTANGULAR WTOP=1.5 D=2
    GLINE 1 2
    FIXBOUNDARIES 13 / 1
    FIXBOUNDARIES 3 / 2
    LCASE 1
    LOADS ELEMENT INPUT=LINES / 1 2 Z -4
"""
# Pure bending: SYY = -10 Z, and nothing else.
STRIP = """
    COORDINATES / 1 0 0 -1 / 2 0 8 -1 / 3 0 8 1 / 4 0 0 1
    MATERIAL 1 ELASTIC E=1E5 NU=0
    EGROUP 1 PLANE STRESS2
    GSURFACE 1 2 3 4 EL1=4 EL2=2 NODES=8
    EDATA / 1 1
    FIXBOUNDARIES 23 INPUT=LINES / 1 4
    LOADS ELEMENT INPUT=LINES / 2 3 -10 10
"""


def solved(deck):
    folder = run(deck, "--no-plots")
    database = api.open_database(folder.path / "solvia.h5")
    database.folder = folder
    return database


def panel(database, *commands):
    (only,) = database.picture(*commands).figure.panels
    return only


def layers(scene, kind, role=None):
    own = [each for each in scene.layers if isinstance(each, kind)]
    return [each for each in own if role is None or (each.role == role and len(each.points))]


def points(scene, kind, role):
    return np.concatenate([each.points.reshape(-1, 3) for each in layers(scene, kind, role)])


def magnification(scene):
    (note,) = (note for note in scene.notes if note.startswith("Deformed"))
    return float(note.split()[-1])
