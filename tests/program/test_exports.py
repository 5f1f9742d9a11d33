"""The BCF, the DXF and the GeoJSON, in other people's readers."""

import io
import json

import ezdxf
import ifcopenshell
import ifcopenshell.api.georeference
import numpy as np
import pyproj
import pytest
import shapely
from bcf.bcfxml import load
from PIL import Image
from works import EXTRA, MISSING, MOVED, PLANNED, Built

from bench.harness import survey


def test_each_deviation_is_a_bcf_topic_that_shows_its_element(works):
    model = ifcopenshell.open(works.model)
    archive = load(works.folder / "issues.bcf")
    assert archive.version.version_id == "2.1"
    selected = {}
    for topic in archive.topics.values():
        (viewpoint,) = topic.viewpoints.values()
        assert np.array(Image.open(io.BytesIO(viewpoint.snapshot)).convert("L")).std() > 10
        for guid in viewpoint.get_selected_guids() or []:
            assert topic.topic.title.endswith(model.by_guid(guid).Name)
            selected[model.by_guid(guid).Name] = viewpoint.visualization_info
    assert len(archive.topics) == 6
    assert set(selected) == {MOVED, MISSING, "column", "narrow", "shifted"}
    eye = selected[MOVED].orthogonal_camera.camera_view_point
    assert (eye.x, eye.y) == pytest.approx((4.3, 1.9), abs=0.1)


def test_the_dxf_draws_each_wall_where_it_stands(works):
    drawing = ezdxf.readfile(works.folder / "as-built.dxf")
    assert not drawing.audit().has_errors

    def bounds(layer):
        (ring,) = drawing.modelspace().query(f'POLYLINE[layer=="{layer}"]')
        return shapely.Polygon([point.vec2 for point in ring.points()]).bounds

    assert bounds("WALL-MOVED") == pytest.approx(Built().boxes(PLANNED)[MOVED], abs=0.01)
    assert bounds("MISSING") == pytest.approx(PLANNED[MISSING], abs=0.001)
    assert bounds("WALL-EXTRA") == pytest.approx(EXTRA, abs=0.1)


def test_only_a_georeferenced_model_gives_geojson(works, tmp_path):
    assert not (works.folder / "as-built.geojson").exists()
    model = ifcopenshell.open(works.model)
    ifcopenshell.api.georeference.add_georeferencing(model)
    place = {"Eastings": 365000.0, "Northings": 5621000.0}
    turn = {"XAxisAbscissa": 0.6, "XAxisOrdinate": 0.8}
    ifcopenshell.api.georeference.edit_georeferencing(model, place | turn, {"Name": "EPSG:25832"})
    model.write(tmp_path / "placed.ifc")
    survey(tmp_path / "placed.ifc", works.map, tmp_path)
    features = json.loads((tmp_path / "as-built.geojson").read_text())["features"]
    (wall,) = (each for each in features if each["properties"]["name"] == MOVED)
    shape = shapely.geometry.shape(wall["geometry"])
    assert shape.geoms[0].exterior.is_ccw
    to_grid = pyproj.Transformer.from_crs(4326, 25832, always_xy=True)
    expected = complex(*place.values()) + complex(*turn.values()) * (4.34 + 1.9j)
    assert abs(complex(*to_grid.transform(*shape.centroid.coords[0])) - expected) < 0.01
