"""What MESH shows, judged against theory in the plain data of its scenes."""

import io

import numpy as np
import pytest
from matplotlib.image import imread

from solvia_py.api import FeaError
from solvia_py.plot.figure import Arrows, ColourBar, Labels, Lines, Marks, Surface
from solvia_py.plot.render.keys import Bands
from tests.plot.models import SPAN, STRIP, layers, magnification, panel, points, solved


@pytest.fixture(scope="module")
def span():
    return solved(
        SPAN
        + """
    LCASE 2
    LOADS POINT / 1 Z -6 2.37
    LCASE 3
    LOADS ELEMENT INPUT=LINES / 1 2 Z 0 -4
    LOADS ELEMENT INPUT=LINES / 1 2 Z -1
    """
    )


@pytest.fixture(scope="module")
def strip():
    return solved(STRIP)


def written(scene, role):
    texts = [text for each in layers(scene, Labels, role) for text in each.texts]
    return sorted(float(text.replace("\N{MINUS SIGN}", "-")) for text in texts)


def test_one_beam_element_shows_its_parabola_on_the_tension_side(span):
    scene = panel(span, "MESH CONTOUR=MS TIME=1")
    x, _, z = points(scene, Lines, "diagram").T
    assert z.min() < 0
    assert z / z.min() == pytest.approx(x * (10 - x) / 25, abs=1e-9)
    assert written(scene, "value") == [-4 * 10**2 / 8]
    assert scene.eye.tolist() == [0, -1, 0]


@pytest.mark.parametrize("vector, column", [("0 0 1", "MT"), ("0 0 -1", "MT"), ("0 -1 0", "MS")])
def test_the_tension_side_does_not_depend_on_the_beams_axes(vector, column):
    deck = SPAN.replace("GLINE 1 2", f"BEAMVECTOR / 1 {vector}\n    GLINE 1 2 -1")
    z = points(panel(solved(deck), f"MESH CONTOUR={column}"), Lines, "diagram")[:, 2]
    assert z.min() < -0.5 and z.max() < 1e-9


def test_a_point_load_between_stations_gives_its_peak_and_its_jump(span):
    moments, shears = (panel(span, f"MESH CONTOUR={name} TIME=2") for name in ("MS", "FT"))
    assert written(moments, "value") == pytest.approx([-6 * 2.37 * 7.63 / 10], rel=5e-4)
    assert written(shears, "value") == pytest.approx([-6 * 0.763, 6 * 0.237], rel=5e-4)


def test_a_combination_and_an_envelope_hold_between_the_stations(span):
    def peak(combination):
        scene = panel(span, combination, "MESH CONTOUR=MS RESPONSETYPE=CASECOMBINATION")
        return written(scene, "value")

    assert peak("CASE-COMBINATION 1 / 1 1.5") == [-75]
    assert peak("CASE-COMBINATION 1 FUNCTION=SRSS / 1 3 / 1 4") == [250]


def test_the_deflected_line_is_the_quartic_of_theory(span):
    scene = panel(span, "MESH TIME=1")
    x, _, z = points(scene, Lines, "member").T
    assert z / magnification(scene) == pytest.approx(-4 * x * (1000 - 20 * x**2 + x**3) / 24000)


def test_beam_stress_peaks_between_the_ends(span):
    assert panel(span, "MESH CONTOUR=SRR TIME=1").bar.high == pytest.approx(50)


def test_overlapping_span_loads_are_added(span):
    (arrows,) = layers(panel(span, "MESH VECTOR=LOAD TIME=3 DEFORMED=NO"), Arrows, "spread")
    assert arrows.label == "Load per length, up to 5"
    ratio = arrows.vectors[:, 2] / (1 + 0.4 * arrows.points[:, 0])
    assert ratio == pytest.approx(ratio[0]) and ratio[0] < 0


def test_reactions_and_supports(span):
    scene = panel(span, "MESH VECTOR=REACTION BCODE=ALL TIME=1")
    assert written(scene, "reaction") == [20, 20]
    assert (layers(scene, Arrows, "reaction")[0].vectors[:, 2] > 0).all()
    marks = {each.label: each.points[0, 0] for each in layers(scene, Marks, "support")}
    assert marks == pytest.approx({"Fixed X Z": 0, "Fixed Z": 10})


def test_an_envelope_has_no_shape_and_no_arrows(span):
    start = "CASE-COMBINATION 1 FUNCTION=SRSS / 1 1 / 2 1", "SET RESPONSETYPE=CASECOMBINATION"
    assert not any("Deformed" in note for note in panel(span, *start, "MESH CONTOUR=DZ").notes)
    for words in ("DEFORMED=YES", "VECTOR=REACTION"):
        with pytest.raises(FeaError, match="combines sizes"):
            span.picture(*start, f"MESH {words}")


def test_a_mode_is_named_with_its_frequency():
    database = solved(SPAN.split("LCASE")[0] + "FREQUENCIES NEIG=1")
    hertz = database.table("FREQUENCIES")["FREQUENCY"][0]
    assert panel(database, "MESH").title == f"Deformed shape, mode 1 at {hertz:.4g} Hz"


@pytest.mark.parametrize("averaging", ["NO", "YES", "ZONE"])
def test_a_contour_carries_the_exact_stress_to_every_corner(strip, averaging):
    scene = panel(strip, f"CONTOUR AVERAGING={averaging}", "MESH CONTOUR=SYY DEFORMED=NO")
    (surface,) = layers(scene, Surface)
    assert surface.values == pytest.approx(-10 * surface.corners[..., 2], abs=1e-7)
    assert scene.bar[1:3] == pytest.approx((-10, 10))


def test_round_off_is_not_contoured(strip):
    assert panel(strip, "MESH CONTOUR=SYZ").bar[1:3] == (0, 0)


def test_averaging_over_the_model_or_the_zone():
    """Two elements in a row, with stresses of 3 and of 1."""
    database = solved(
        """
        COORDINATES / 1 0 0 0 / 2 0 2 0 / 3 0 2 1 / 4 0 0 1 / 5 0 1 0 / 6 0 1 1
        MATERIAL 1 ELASTIC E=1E5 NU=0
        EGROUP 1 PLANE STRESS2
        GSURFACE 1 2 3 4 EL1=2 NODES=4
        EDATA / 1 1
        FIXBOUNDARIES 23 / 1 4
        LOADS CONCENTRATED / 2 Y 0.5 / 3 Y 0.5 / 5 Y 1 / 6 Y 1
        """
    )

    def limits(averaging, name="SYY"):
        return panel(database, f"CONTOUR {averaging}", f"MESH EL1 CONTOUR={name}").bar[1:3]

    assert limits("NO") == limits("ZONE") == pytest.approx((3, 3))
    assert limits("YES") == pytest.approx((2, 3))
    assert limits("YES", "SDEVIATION") == pytest.approx((0, 2))


def test_pressures_and_principal_stresses_point_the_right_way(strip):
    scene = panel(strip, "MESH VECTOR=LOAD DEFORMED=NO")
    (arrows,) = layers(scene, Arrows, "spread")
    assert written(scene, "spread") == [5, 5]
    assert (arrows.vectors[:, 1] * arrows.points[:, 2] < 0).all()
    scene = panel(strip, "MESH VECTOR=SPRINCIPAL DEFORMED=NO")
    (tension,) = layers(scene, Arrows, "tension")
    assert tension.points[:, 2] == pytest.approx([-0.5] * 4)
    assert tension.vectors[:, [0, 2]] == pytest.approx(0, abs=1e-9)


def test_a_shell_contour_says_which_surface_it_shows():
    database = solved(
        """
        COORDINATES / 1 0 0 / 2 4 0 / 3 4 1 / 4 0 1
        MATERIAL 1 ELASTIC E=1E7 NU=0
        EGROUP 1 SHELL
        THICKNESS 1 0.1
        GSURFACE 1 2 3 4 EL1=2 NODES=16
        FIXBOUNDARIES INPUT=LINES / 1 4
        LOADS ELEMENT INPUT=SURFACE / 1 2 3 4 T 2
        """
    )
    root = 6 * (2 * 4**2 / 2) / 0.1**2
    top = panel(database, "MESH CONTOUR=SXX VECTOR=LOAD")
    bottom = panel(database, "SHELLSURFACE PLOTRESULTS=BOTTOM", "MESH CONTOUR=SXX")
    assert (top.bar.high, bottom.bar.low) == pytest.approx((root, -root), rel=1e-3)
    assert "top surface" in top.title and "bottom surface" in bottom.title
    assert written(top, "spread") == [2, 2]
    assert (layers(top, Arrows, "spread")[0].vectors[:, 2] < 0).all()


def test_the_pixels_of_a_contour_have_the_colours_of_their_bands(strip):
    picture = strip.picture("MESH CONTOUR=SYY DEFORMED=NO OUTLINE=YES")
    image = imread(io.BytesIO(picture.encode()))[..., :3]
    bands = Bands.of(picture.figure.panels[0].bar, 12)
    column = image[:, image.shape[1] // 2]
    matches = np.abs(column[:, None] - bands.colours).max(axis=2) < 0.01
    downwards = matches.argmax(axis=1)[matches.any(axis=1)]
    assert (np.diff(downwards) >= 0).all()
    assert np.bincount(downwards) == pytest.approx([len(downwards) / 10] * 10, abs=3)


@pytest.mark.parametrize("low, high", [(-3.2, 687), (0, 1e-9), (5, 5), (-2e11, -1.9999e11)])
def test_the_bands_cover_the_values(low, high):
    levels = Bands.of(ColourBar("", low, high), 12).levels
    slack = 1e-6 * (high - low)
    assert levels[0] - slack <= low <= levels[1] and levels[-2] <= high <= levels[-1] + slack


def test_a_narrowed_contour_still_shows_its_extremes(strip):
    levels = Bands.of(panel(strip, "MESH CONTOUR=SYY VMIN=-2 VMAX=3").bar, 5).levels
    assert levels == pytest.approx([-10, -2, -1, 0, 1, 2, 3, 10])


def test_a_combination_of_the_deck_and_p_delta_between_the_stations():
    deck = SPAN + "LOADS CONCENTRATED / 2 X -10\n    LCOMBINATION 7 / 1 1.5\n"
    scene = panel(solved(deck), "MESH CONTOUR=MS TIME=7")
    assert (scene.title, written(scene, "value")) == ("Bending moment MS, combination 7", [-75])
    scene = panel(solved(deck + "ANALYSIS PDELTA=YES"), "MESH CONTOUR=MS TIME=7")
    assert "P-delta counts only at the STATIONS of beams" in scene.notes


def test_a_strut_that_buckles_between_still_nodes_is_drawn_bowed():
    deck = SPAN.split("LCASE")[0].replace("SHEAR=NO", "SHEAR=NO STATIONS=7")
    deck += """ENDRELEASE 1 REL1=5 REL2=11
    EDATA / ENTRIES EL SECTION ENDRELEASE / 1 1 1
    LOADS CONCENTRATED / 2 X -1
    BUCKLING-LOADS NEIG=1
    """
    x, _, z = points(panel(solved(deck), "MESH RESPONSETYPE=BUCKLINGMODE"), Lines, "member").T
    assert np.abs(z) == pytest.approx(0.5 * np.sin(np.pi * x / 10), abs=0.02)


def test_hidden_edges_are_left_out_unless_asked_for():
    cube = solved(
        """
        COORDINATES / 1 0 0 0 / 2 1 0 0 / 3 1 1 0 / 4 0 1 0 / 5 0 0 1 / 6 1 0 1 / 7 1 1 1 / 8 0 1 1
        MATERIAL 1 ELASTIC E=1 NU=0
        EGROUP 1 SOLID
        GVOLUME 1 2 3 4 5 6 7 8 NODES=8
        FIXBOUNDARIES / 1 2 3 4
        LOADS CONCENTRATED / 7 Z 1
        """
    )

    def ink(hidden):
        picture = cube.picture(f"MESH DEFORMED=NO AXES=NO HIDDEN={hidden}")
        return (1 - imread(io.BytesIO(picture.encode()))[70:, :, :3].max(axis=2) > 0.55).sum()

    assert ink("NO") / ink("YES") == pytest.approx(12 / 9, rel=0.08)
