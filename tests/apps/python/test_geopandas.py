"""Shapely and GeoPandas in and out, with GEOS's answers as the reference."""

import json
from pathlib import Path

import geopandas
import numpy as np
import pandas
import pytest
from numpy.testing import assert_array_equal
from shapely.geometry import LineString, MultiPolygon, Point, Polygon, box

import mullion

pytestmark = pytest.mark.filterwarnings("error::mullion.DataWarning")


@pytest.fixture
def frame():
    return geopandas.GeoDataFrame.from_features(
        json.loads(Path("datasets/town.geojson").read_text()), crs=4326
    )


def query_bulk(frame, windows, predicate="intersects"):
    index = frame.sindex
    return getattr(index, "query_bulk", index.query)(windows, predicate=predicate, sort=True)


def shapes_from(boxes):
    """Every kind of geometry that is a window."""
    shapes = []
    for xmin, ymin, xmax, ymax in boxes:
        disc = Point(xmin, ymin).buffer(xmax - xmin, 4)
        shapes += [
            box(xmin, ymin, xmax, ymax),
            Point(xmin, ymin),
            LineString([(xmax, ymin), (xmin, ymin)]),
            disc,
        ]
        shapes.append(disc.difference(Point(xmin, ymin).buffer((xmax - xmin) / 2, 2)))
        shapes.append(Polygon([(xmin, ymin, 1), (xmax, ymin, 2), (xmax, ymax, 3)]))
        shapes.append(MultiPolygon([box(xmin, ymin, xmax, ymax), box(xmin - 2, ymin, xmin - 1, ymax)]))
    return geopandas.GeoSeries([None, Polygon(), *shapes])


def test_segment_pairs_are_those_of_query_bulk(windows_in):
    random = np.random.default_rng(3)
    starts = random.integers(0, 100, (1500, 2))
    segments = np.hstack([starts, starts + random.choice([-7, -2, 1, 5], (1500, 2))])
    lines = geopandas.GeoSeries([LineString(row.reshape(2, 2)) for row in segments])
    boxes = np.ceil(windows_in((0, 0, 100, 100), 40)) + (0, 0, 1, 1)
    shapes = shapes_from(boxes)
    for index in mullion.SegmentIndex(segments), mullion.SegmentIndex(lines):
        for windows, reference in (boxes, geopandas.GeoSeries([box(*row) for row in boxes])), (
            shapes,
            shapes,
        ):
            pairs, expected = index.query_batch(windows), query_bulk(lines, reference)
            assert pairs.dtype == expected.dtype and expected.shape[1] > 500
            assert_array_equal(pairs[:, np.lexsort(pairs[::-1])], expected)
            assert_array_equal(index.count(windows), np.bincount(expected[0], minlength=len(windows)))
        assert sorted(index.query(shapes[5])) == list(np.flatnonzero(lines.intersects(shapes[5])))


def test_feature_pairs_are_those_of_query_bulk(town, frame, windows_in):
    shapes = shapes_from(windows_in(frame.total_bounds, 20)).set_crs(frame.crs)
    expected = query_bulk(frame, shapes)
    assert expected.shape[1] > 500
    for windows in shapes, shapes.values, list(shapes), geopandas.GeoDataFrame(geometry=shapes):
        assert_array_equal(town.query_batch(windows), expected)
    assert_array_equal(town.count(shapes), np.bincount(expected[0], minlength=len(shapes)))
    assert [hit["properties"]["window"] for hit in town.query(shapes)] == list(expected[0])

    frame.loc[3, "geometry"] = None
    with pytest.warns(mullion.DataWarning, match="can never be a hit"):
        roads = mullion.open(frame).select(where="kind = 'road'")
    expected = query_bulk(frame, shapes)
    assert_array_equal(roads.query_batch(shapes), expected[:, frame.kind.values[expected[1]] == "road"])


def test_inside_is_covers(town, frame, windows_in):
    discs = geopandas.GeoSeries(
        [Point(row[:2]).buffer(0.002, 3) for row in windows_in(frame.total_bounds, 20)]
    )
    assert_array_equal(town.query_batch(discs, match="inside"), query_bulk(frame, discs, "covers"))
    assert_array_equal(town.count(discs.bounds), town.count(discs.envelope))


def test_from_features_takes_a_result(town, frame):
    window = Point(-30.002, 40.005).buffer(0.002)
    hits = town.query(window)
    found = geopandas.GeoDataFrame.from_features(hits, crs=hits.crs)
    expected = frame[frame.intersects(window)].reset_index(drop=True)
    assert len(found) > 20 and found.crs == frame.crs
    assert found.geom_equals_exact(expected, 0).all() and list(found.kind) == list(expected.kind)
    assert list(mullion.open(hits).query(window)) == list(hits)


def test_a_frame_keeps_its_labels_values_and_crs():
    frame = geopandas.GeoDataFrame(
        {
            "name": ["Ærø\n", None],
            "big": [2**62 + 1, 0],
            "share": [0.1 + 0.2, np.nan],
            "open": [True, False],
            "since": pandas.to_datetime(["2020-02-03 04:05", None]),
            "lanes": pandas.array([None, 2], "Int64"),
        },
        geometry=[Point(1 / 3, 2, 7), LineString([(5, 5), (6, 6)])],
        index=[10, 20],
        crs=32614,
    )
    dataset = mullion.open(frame, layer="sites")
    first, second = dataset.query((0, 0, 9, 9))
    assert (first["id"], second["id"], first["geometry"]["coordinates"]) == (10, 20, [1 / 3, 2, 7])
    assert list(first["properties"].values()) == [
        "Ærø\n",
        2**62 + 1,
        0.1 + 0.2,
        True,
        "2020-02-03T04:05:00",
        None,
    ]
    assert list(second["properties"].values()) == [None, 0, None, False, None, 2]
    assert dataset.crs == "EPSG:32614" and dataset.info()["layers"][0]["name"] == "sites"

    plain = mullion.open(geopandas.GeoSeries([Point(3, 4)], index=["a"]))
    (hit,) = plain.nearest(Point(0, 0))
    assert plain.crs is None and (hit["id"], hit["properties"]["distance"]) == ("a", 5)
    assert len(mullion.open(frame[:0]).query((0, 0, 9, 9))) == 0


def test_frames_in_another_crs_are_converted(town, frame, windows_in):
    boxes = geopandas.GeoSeries([box(*row) for row in windows_in(frame.total_bounds, 20)], crs=4326)
    assert_array_equal(town.query_batch(boxes.to_crs(3857)), query_bulk(frame, boxes))
    points = boxes.representative_point()
    assert [hit["id"] for hit in town.nearest(points.to_crs(3857))] == [
        hit["id"] for hit in town.nearest(points)
    ]
    assert_array_equal(town.count(points.to_crs(3857)), town.count(points))


def test_points_go_into_the_trees():
    points = geopandas.GeoSeries(geopandas.points_from_xy([0, 1, 5], [0, 1, 5]))
    assert sorted(mullion.RangeTree(points).query(box(0, 0, 2, 2))) == [0, 1]
    assert mullion.KdTree(points).nearest(Point(4, 4))[0].tolist() == [2]


def test_other_geometries_are_refused_and_not_taken_for_their_bounds(town, frame):
    with pytest.raises(mullion.UsageError, match="window 1: a line is a window only"):
        town.count([Point(0, 0), LineString([(0, 0), (1, 1)])])
    with pytest.raises(mullion.UsageError, match="geometry 0 is no line of two vertices"):
        mullion.SegmentIndex(frame)
    with pytest.raises(mullion.UsageError, match="point 0 is a Polygon"):
        town.nearest(box(0, 0, 1, 1))


def test_a_frame_of_one_kind_reads_as_a_list_of_its_geometries_does():
    lines = [LineString([(0, 0), (4, 3)]), LineString([(5, 9), (5, 0)]), LineString([(0, 3), (1, 3)])]
    index = mullion.SegmentIndex(geopandas.GeoSeries(lines))
    assert index.segments.tolist() == [[0, 0, 4, 3], [5, 9, 5, 0], [0, 3, 1, 3]]
    boxes = [box(1, 1, 2, 2), box(6, 4, 0, 2.5, ccw=False)]
    diamond = Polygon([(0, 3.5), (5, -1), (6, 3.5), (5, 9)])
    for windows, counts in ((boxes, [1, 3]), ([*boxes, None], [1, 3, 0]), ([diamond], [3]), ([], [])):
        assert index.count(geopandas.GeoSeries(windows)).tolist() == counts
    corner = Polygon([(0, 2), (0, 2.9), (0.5, 2.9), (6, 3.6)])  # Its bounds meet all three.
    assert index.count(geopandas.GeoSeries([corner])).tolist() == [1]
    pairs, distances = index.nearest_batch(geopandas.GeoSeries([Point(7, 1), Point(0, 4)]), k=1)
    assert (pairs.tolist(), distances.tolist()) == ([[0, 1], [1, 2]], [2, 1])
    with pytest.raises(mullion.UsageError, match="point 1 is missing"):
        index.nearest_batch(geopandas.GeoSeries([Point(7, 1), Point()]), k=1)


def test_an_array_of_geometries_keeps_its_crs(town):
    points = geopandas.GeoSeries([Point(-30.002, 40.006)], crs=4326)
    circles = points.to_crs(32625).buffer(30)
    assert town.count(circles.values).tolist() == town.count(circles).tolist() == [2]
    assert town.count(circles[0], bbox_crs=np.int64(32625)) == 2
    assert town.nearest(points.to_crs(32625).values)[0]["id"] == town.nearest(points)[0]["id"]


def test_named_columns_count_by_their_names():
    index = mullion.SegmentIndex(pandas.DataFrame({"x1": [0, 5], "x2": [4, 5], "y1": [0, 0], "y2": [3, 9]}))
    assert index.count(pandas.DataFrame({"XMIN": [4.5], "xmax": [6], "ymin": [7], "ymax": [8]})).tolist() == [
        1
    ]
    assert index.nearest_batch(pandas.DataFrame({"lat": [8], "lon": [2]}), k=1)[1].tolist() == [3]
