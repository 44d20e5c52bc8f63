"""Each file, read back by a reader that is not ours, and as the input of the next upgrade."""

import csv
import json
from pathlib import Path
from xml.dom import minidom

import networkx as nx
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread

import netbrace

NAMES = ["</script><b>&", "$x^{$", "=SUM(A1)", "[red]東京\x1b[2J", "Ünter 'q\""]
POINTS = [(-18, 178), (-14, -172), (-8, 179), (-21, -175), (-17, 168)]


@pytest.fixture(scope="module")
def design():
    problem = netbrace.Problem.from_points(
        POINTS, names=NAMES, geographic=True, connectivity=3, existing=[NAMES[:2]]
    )
    return netbrace.solve(problem)


def test_geojson_is_longitude_first_and_cut_at_the_date_line(design, tmp_path):
    design.write(tmp_path / "d.geojson")
    geometries = [
        each["geometry"] for each in json.loads((tmp_path / "d.geojson").read_text())["features"]
    ]
    assert [each["coordinates"] for each in geometries[:5]] == [[lon, lat] for lat, lon in POINTS]
    assert geometries[5] == {
        "type": "MultiLineString",
        "coordinates": [[[178, -18], [180, -17.2]], [[-180, -17.2], [-172, -14]]],
    }


def test_graphml_kml_and_csv(design, tmp_path):
    for kind in ("graphml", "kml", "csv"):
        design.write(tmp_path / f"d.{kind}")
    assert nx.read_graphml(tmp_path / "d.graphml").size("cost") == pytest.approx(design.cost)
    marks = minidom.parse(str(tmp_path / "d.kml")).getElementsByTagName("Placemark")
    assert (len(marks), marks[0].childNodes[1].firstChild.data) == (5 + len(design.links), NAMES[0])
    rows = list(csv.DictReader((tmp_path / "d.csv").read_text(encoding="utf-8").splitlines()))
    assert sum(float(row["cost"]) for row in rows) == pytest.approx(design.cost)


@pytest.mark.parametrize("name", ["d.geojson", "d.graphml"])
def test_a_design_is_the_input_of_the_next_upgrade(design, tmp_path, name):
    design.write(tmp_path / name)
    assert netbrace.solve(netbrace.read(tmp_path / name, connectivity=3)).cost == 0
    upgrade = netbrace.solve(netbrace.read(tmp_path / name, connectivity=4))
    assert upgrade.cost > 0
    assert sum(link.existing for link in upgrade.links) == sum(
        link.count + link.existing for link in design.links
    )


def test_pictures_show_names_as_text(design, tmp_path):
    design.write(tmp_path / "d.png")
    design.write(tmp_path / "d.svg")
    assert imread(tmp_path / "d.png").std() > 0.05
    assert minidom.parse(str(tmp_path / "d.svg")).documentElement.tagName == "svg"
    assert "$x^{$" in [text.get_text() for text in design.plot(Figure().add_subplot()).texts]
    assert design._repr_html_().startswith("<img")


def test_without_coordinates_maps_are_refused_and_pictures_laid_out(cli, write):
    write("l.csv", "source,target,cost\na,b,1\nb,c\x1b[2J,2\n")
    code, _, err = cli("solve", "l.csv", "-o", "d.kml")
    assert (code, "needs latitudes" in err) == (2, True)
    code, out, _ = cli("solve", "l.csv", "-o", "d.png", "-o", "d.html", "-o", "d.graphml")
    assert (code, "\x1b" in out) == (0, False)
    assert cli("verify", "d.graphml", "-o", "audit.html", "-o", "audit.svg")[0] == 0


def test_a_failed_write_keeps_the_old_file_and_the_design(cli, write, monkeypatch):
    def full(descriptor):
        raise OSError("No space left on device")

    monkeypatch.setattr("os.fsync", full)
    code, out, _ = cli(
        "solve", write("s.csv", "name,x,y\na,0,0\nb,3,4\n"), "-o", write("d.csv", "old")
    )
    assert (code, json.loads(out)["cost"], Path("d.csv").read_text()) == (2, 10, "old")
    assert len(list(Path().iterdir())) == 2


def test_sweep(cli, write):
    write("s.csv", "name,x,y\na,0,0\nb,3,0\nc,3,4\nd,0,4\n")
    files = [
        part for kind in ("csv", "json", "html", "png", "svg") for part in ("-o", f"out.{kind}")
    ]
    code, out, _ = cli("sweep", "s.csv", "--connectivity", "1,2,3", "--max-degree", "2,inf", *files)
    assert (code, "+40.0%" in out, "has only 2 ports" in out) == (0, True, True)
    scenarios = json.loads(Path("out.json").read_text())["scenarios"]
    assert [each["cost"] for each in scenarios] == [10, 10, 14, 14, None, 24]
    assert [row["max_degree"] for row in csv.DictReader(Path("out.csv").read_text().splitlines())][
        :2
    ] == ["2", ""]
    assert cli("sweep", "s.csv", "--connectivity", "3,4", "--max-degree", 2)[0] == 1
    assert cli("sweep", "s.csv", "--connectivity", "2;3")[0] == 2
