import os
from pathlib import Path

import geopandas
import pytest
from numpy.testing import assert_array_equal
from shapely.geometry import box
from test_geopandas import query_bulk

import mullion

ROADS = Path(os.environ["MULLION_DATA_DIR"], "roads")
pytestmark = pytest.mark.skipif(not ROADS.exists(), reason=f"{ROADS} is missing; see datasets/README.md")


@pytest.mark.parametrize("pattern", ["north-dakota/*.zip", "cambridge.geojson"])
def test_pairs_are_those_of_query_bulk(windows_in, pattern):
    path = min(ROADS.glob(pattern))
    frame = geopandas.read_file(path)
    windows = windows_in(frame.total_bounds, 300, 0.05)
    expected = query_bulk(frame, geopandas.GeoSeries([box(*row) for row in windows]))
    assert expected.shape[1] > 100
    for dataset in mullion.open(path), mullion.open(frame):
        assert_array_equal(dataset.query_batch(windows), expected)
        assert dataset.crs == frame.crs


def test_a_picture_of_a_result_keeps_the_credit():
    monaco = mullion.open(ROADS / "monaco.osm.pbf", layer="lines")
    hits = monaco.query((7.41, 43.72, 7.43, 43.74))
    assert hits._repr_png_() != mullion.open(hits).query((7.41, 43.72, 7.43, 43.74))._repr_png_()
