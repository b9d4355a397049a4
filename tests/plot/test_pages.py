"""Files, pages, charts, and the errors of plot commands."""

import os
import subprocess
import sys

import numpy as np
import pytest

from solvia_py.plot.figure import Scale
from solvia_py.plot.words import numbers
from tests.helpers import ROOT, Folder, refusal, run
from tests.plot.models import SPAN, panel, solved

CURVE = "USERCURVE 1 / 1 2 / 3 4"


@pytest.fixture(scope="module")
def span():
    return solved(SPAN)


def test_pictures_are_named_after_their_file_and_announced():
    folder = Folder().write("beam.in", SPAN + "MESH VECTOR=LOAD").write("beam.post", "MESH\nMESH")
    names = ["beam-pre-1.png", "beam-1.png", "beam-2.png"]
    result = folder.fea("run", "beam.in")
    assert [line[9:] for line in result.stderr.splitlines() if "picture" in line] == names
    assert sorted(path.name for path in folder.path.glob("*.png")) == sorted(names)
    assert not result.stdout


@pytest.mark.parametrize(
    "format, start", [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_formats_are_repeatable(span, format, start):
    def content():
        span.folder.fea("post", "--plot-format", format, "MESH", "CONTOUR=MS")
        return (span.folder.path / f"fea-1.{format}").read_bytes()

    assert content().startswith(start) and content() == content()


def test_matplotlib_loads_only_to_draw():
    folder = Folder().write("a.in", SPAN + "MESH").write("a.post", "MESH CONTOUR=MS")
    script = (
        "import sys; from solvia_py.cli import commands\n"
        "commands()(['run', 'a.in', '--no-plots'], standalone_mode=False)\n"
        "assert 'matplotlib' not in sys.modules"
    )
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    subprocess.run([sys.executable, "-c", script], cwd=folder.path, env=environment, check=True)
    assert not list(folder.path.glob("*.png"))


def test_a_full_page_ends_its_subframe_and_its_view(span):
    output = span.post("MESH SUBFRAME=21 VIEW=Z", "MESH", "MESH", "SUBFRAME 13", "MESH")
    figures = [picture.figure for picture in output.pictures]
    assert [(f.columns, f.rows, len(f.panels)) for f in figures] == [
        (2, 1, 2),
        (1, 1, 1),
        (1, 3, 1),
    ]
    assert [scene.eye[2] for figure in figures for scene in figure.panels] == [1, 1, 0, 0]


def test_a_chart_holds_its_listing_its_axes_and_its_overlay(span):
    line = "EPLINE L / 1 1 2", "AXIS 1 VMIN=-30 VMAX=30 LABEL='Shear'"
    chart = panel(
        span,
        *line,
        CURVE,
        "ELINE L KIND=FT YAXIS=1 SYMBOL=2",
        "PLOT USERCURVE 1 YAXIS=-1 SUBFRAME=OLD",
    )
    first, second = chart.curves
    assert np.array([first.x, first.y]) == pytest.approx(np.array([[0, 10], [-20, 20]]))
    assert (first.symbol, second.y.tolist(), second.label) == (2, [2, 4], "User curve 1")
    assert (chart.x.label, chart.y) == ("Distance", Scale("Shear", -30, 30))


@pytest.mark.parametrize("code, logs", [(1, (0, 0)), (2, (1, 0)), (3, (0, 1)), (4, (1, 1))])
def test_logarithmic_axes(span, code, logs):
    chart = panel(span, CURVE, f"PLOT USERCURVE 1 AXES={code}")
    assert (chart.x.log, chart.y.log) == logs


def test_a_users_text_is_not_read_as_mathematics(span):
    text = r"_$\frac{ 5 % <b> 梁 $"
    picture = span.picture(
        f"HEADING '{text}'",
        f"AXIS 1 LABEL='{text}'",
        f"USERCURVE 1 LABEL='{text}' / 0 0 / 1 1",
        "PLOT USERCURVE 1 XAXIS=1",
        "PLOT USERCURVE 1 SUBFRAME=OLD",
    )
    drawing = picture.encode("svg").decode()
    assert drawing.count(r"_$\frac{ 5 % &lt;b&gt;") == 5 and "<b>" not in drawing


@pytest.mark.parametrize("options", [(), ("--no-plots",)])
@pytest.mark.parametrize(
    "command, column, message",
    [
        ("MESH CONTOUR=SXX", 14, "CONTOUR=SXX is not a result of these elements; use DISPL"),
        ("MESH CONTOUR=MRR", 14, "CONTOUR=MRR is not a result"),
        ("MESH VECTOR=WIND", 13, "VECTOR=WIND is not a result"),
        ("MESH VIEW=TOP", 11, "VIEW TOP is not defined"),
        ("SET VIEW=TOP", 10, "VIEW TOP is not defined"),
        ("VIEW A 0 0 0", 1, "a VIEW needs a direction"),
        ("MESH ROOF", 6, "ZONE ROOF is not defined"),
        ("MESH PLINES=A", 13, "EPLINE A is not defined"),
        ("MESH TIME=7", 11, "TIMERESULTS has no TIME 7"),
        ("MESH SUBFRAME=3", 15, "SUBFRAME takes two digits"),
        ("AXIS 1 2 1", 10, "VMAX must be above VMIN"),
        ("PLOT USERCURVE 2", 16, "USERCURVE 2 is not defined"),
        ("PLOT USERCURVE 1 XAXIS=-3", 24, "AXIS 3 is not defined"),
        ("PLOT USERCURVE 1 SUBFRAME=OLD", 27, "SUBFRAME=OLD adds a curve to the chart just"),
    ],
)
def test_faulty_plots_are_located_errors(span, options, command, column, message):
    result = span.folder.fea("post", "-c", CURVE, "-c", command, *options, status=2)
    assert f"<-c>:2:{column}: error: {message}" in result.stderr
    assert "picture:" not in result.stderr


@pytest.mark.parametrize(
    "command, message",
    [
        ("MESH VECTOR=REACTION", "'REACTION' is not a VECTOR of a deck"),
        ("MESH VECTOR=LOAD TIME=2", "there is no load case 2; use 1"),
        ("MESH ROOF", "ZONE ROOF is not defined"),
        ("PLOT TIMEFUNCTION 1", "TIMEFUNCTION 1 is not defined"),
    ],
)
def test_faulty_plots_of_a_deck(command, message):
    messages = refusal(SPAN + "    " + command, 2, "--no-plots")
    assert "deck.in:12:" in messages and message in messages


def test_a_picture_that_cannot_be_written_is_an_error():
    folder = run(SPAN)
    (folder.path / "fea-1.png").mkdir()
    assert "cannot write fea-1.png" in folder.fea("post", "MESH", status=2).stderr


def test_numbers_share_a_power_and_stay_distinct():
    assert numbers([0, 2.5e7, 2e8]) == ["0", "25e6", "200e6"]
    assert numbers([1.00001, 1.00002]) == ["1.00001", "1.00002"]
