import json

import geopandas
import pytest
import shapely

from ingest.readers.operations import gauge_history, injection_history, read_outline
from monitor.errors import InputError
from monitor.site.operations import Gauge, Injector

PLACE = {"name": "INJ-1", "x": 0, "y": 0}
CRS, NEAR = "EPSG:32633", (412_000.0, 5_831_000.0)
SQUARE = shapely.box(411_900, 5_830_900, 412_100, 5_831_100)


def test_one_table_in_kilotonnes_serves_several_injectors(tmp_path):
    text = "Well;Date;Cumulative (kt)\nINJ-2;2021-01-01;9\ninj-1;2022-01-01;2,5\ninj-1;2021-01-01;1\n"
    (tmp_path / "co2.csv").write_text(text)
    assert injection_history(Injector(**PLACE, table="co2.csv"), tmp_path).tolist() == [1000, 2500]
    with pytest.raises(InputError, match=r"co2.csv: no row is for 'INJ-3'; the wells are INJ-2, inj-1"):
        injection_history(Injector(name="INJ-3", x=0, y=0, table="co2.csv"), tmp_path)


def test_amounts_per_period_are_not_taken_for_running_totals(tmp_path):
    injected = [{"date": "2021-01-01", "tonnes": 900}, {"date": "2021-02-01", "tonnes": 700}]
    with pytest.raises(InputError, match=r"fall to 700 on 2021-02-01. Give the running total"):
        injection_history(Injector(**PLACE, injected=injected), tmp_path)


def test_an_injector_may_have_no_history(tmp_path):
    assert injection_history(Injector(**PLACE), tmp_path).empty


def test_a_gauge_in_another_unit_is_converted_or_refused(tmp_path):
    (tmp_path / "named.csv").write_text("date,pressure (bar)\n2021-01-01,215\n")
    (tmp_path / "unnamed.csv").write_text("date,pressure\n2021-01-01,215\n")
    assert gauge_history(Gauge(**PLACE, table="named.csv"), tmp_path).tolist() == pytest.approx([21.5])
    with pytest.raises(InputError, match="too much for MPa"):
        gauge_history(Gauge(**PLACE, table="unnamed.csv"), tmp_path)


def geojson(folder, shape):
    path = folder / "outline.geojson"
    path.write_text(json.dumps({"type": "Feature", "properties": {}, "geometry": shapely.geometry.mapping(shape)}))
    return path


@pytest.mark.parametrize(
    "shape",
    [SQUARE, shapely.LineString(SQUARE.exterior), geopandas.GeoSeries([SQUARE], crs=CRS).to_crs(4326)[0]],
    ids=["site coordinates", "closed line", "longitude and latitude"],
)
def test_an_outline_comes_in_the_sites_coordinates(tmp_path, shape):
    assert read_outline(geojson(tmp_path, shape), CRS, NEAR).hausdorff_distance(SQUARE) < 0.01


@pytest.mark.parametrize(
    ("shape", "cause"), [(shapely.Point(NEAR), "no polygon"), (shapely.box(0, 0, 900, 900), "far from the site")]
)
def test_a_useless_outline_is_refused(tmp_path, shape, cause):
    with pytest.raises(InputError, match=f"outline.geojson: .*{cause}"):
        read_outline(geojson(tmp_path, shape), CRS, NEAR)


def test_a_file_that_is_no_map_is_refused(tmp_path):
    for name, text in (("permit.geojson", "not a map"), ("permit.csv", "a,b\n1,2\n")):
        (tmp_path / name).write_text(text)
        with pytest.raises(InputError, match="cannot be read as a map"):
            read_outline(tmp_path / name, CRS, NEAR)
