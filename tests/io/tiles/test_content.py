"""What tiles hold: attributes, geometry, and the world's edges."""

import json
import math
import random

from osgeo import gdal, ogr

from harness import (
    EXTENT,
    LINE,
    POINT,
    POLYGON,
    TOWN,
    TileTest,
    area,
    decoded,
    geometry,
    place_of,
    ring,
    shape_of,
    tile_at,
    true_shapes,
)


def blob(rng, x, y, radius, vertices):
    """A ragged ring around a point."""
    reaches = [radius * rng.uniform(0.55, 1) for _ in range(vertices)]
    path = [
        [x + reach * math.cos(2 * math.pi * i / vertices), y + reach * math.sin(2 * math.pi * i / vertices)]
        for i, reach in enumerate(reaches)
    ]
    return [*path, path[0]][:: rng.choice((1, -1))]


def columns_of(tiles):
    return {place_of(name)[1] for name in tiles}


class Attributes(TileTest):
    def test_ids(self):
        ids = [0, 7, "way/1", "12", -3, 1.5]
        source = self.write_map([("Point", [1, 1], {"id": own}) for own in ids])
        features = decoded(self.cut(source, "--zoom", 0))["0/0/0"]
        self.assertEqual(
            [(feature.get("id"), feature["properties"]) for feature in features],
            [(0, {}), (7, {}), *((None, {"id": own}) for own in ids[2:])],
        )

    def test_values_keep_their_type(self):
        values = {
            "text": "é\n堤",
            "digits": "1",
            "one": 1,
            "less": -2,
            "real": 0.1,
            "yes": True,
            "no": False,
            "": "",
        }
        source = self.write_map(
            [("Point", [1, 1], {"properties": {**values, "none": None, "list": [1, {"a": 2}]}})]
        )
        [feature] = decoded(self.cut(source, "--zoom", 0))["0/0/0"]
        self.assertEqual(json.dumps(feature["properties"]), json.dumps({**values, "list": '[1,{"a":2}]'}))

    def test_a_repeated_key_or_field_gives_one_tag(self):
        (self.folder / "twice.geojson").write_text(
            '{"type":"Feature","properties":{"a":"one","a":"two"},'
            '"geometry":{"type":"Point","coordinates":[1,1]}}'
        )
        once = self.write_map([("Point", [1, 1], {"properties": {"a": "two"}})])
        self.assertEqual(
            self.cut("map=twice.geojson", "--zoom", 0, "--fields", "a,a"), self.cut(once, "--zoom", 0)
        )

    def test_integers_keep_64_bits(self):
        values = {"high": 2**63 - 1, "low": -(2**63) + 1, "odd": 2**53 + 1}
        self.cut(self.write_map([("Point", [1, 1], {"id": 2**53 + 1, "properties": values})]), "--zoom", 0)
        tile = gdal.OpenEx(str(self.folder / "tiles/0/0/0.pbf"), open_options=["METADATA_FILE="])
        self.assertEqual(tile.GetLayer().GetNextFeature().items(), {"mvt_id": 2**53 + 1, **values})

    def test_layers_fields_and_filters(self):
        a = self.write_map([("Point", [1, 1], {"properties": {"n": n, "x": 0}}) for n in (1, 2)], "a.geojson")
        b = self.write_map([("Point", [1, 1], {"properties": {"n": n, "y": 0}}) for n in (3, 4)], "b.geojson")
        features = decoded(
            self.cut(f"one={a}", b, f"one={b}", "--zoom", 0, "--fields", "n,y", "--where", "n <> 3")
        )
        self.assertEqual(
            [(feature["layer"], feature["properties"]) for feature in features["0/0/0"]],
            [("one", {"n": 1}), ("one", {"n": 2}), ("one", {"n": 4, "y": 0}), ("b", {"n": 4, "y": 0})],
        )
        features = decoded(self.cut(a, b, "--zoom", 0, "--layer", "b"))
        self.assertEqual([feature["layer"] for feature in features["0/0/0"]], ["b", "b"])

    def test_a_large_tile_is_named_and_thinned_only_on_request(self):
        rng = random.Random(1)
        source = self.write_map(
            [
                (
                    "LineString",
                    [[i / 100, 1], [i / 100, 2 + i / 100]],
                    {"properties": {"noise": rng.randbytes(300).hex()}},
                )
                for i in range(2000)
            ]
        )
        self.assertEqual(len(decoded(self.cut(source, "--zoom", 0, output="t.mbtiles"))["0/0/0"]), 2000)
        self.assertRegex(self.messages, "1 tile is above 500 KB.*0/0/0")
        tiles = self.cut(source, "--zoom", 0, "--max-tile-size", 100_000)
        kept = [feature["id"] for feature in decoded(tiles)["0/0/0"]]
        self.assertTrue(90_000 < len(tiles["0/0/0"]) <= 100_000)
        self.assertEqual(kept, list(range(2000 - len(kept), 2000)))
        self.assertIn(
            f"removed the smallest {2000 - len(kept):,} of 2,000 features from tile 0/0/0", self.messages
        )


class Geometry(TileTest):
    def check(self, path, zoom, **options):
        source = ogr.Open(str(path))
        shapes = true_shapes(source.GetLayer(), zoom, longest_edge=options.pop("longest_edge", None))
        self.assert_true_to(shapes, decoded(self.cut(path, "--zoom", f"0-{zoom}")), zoom, **options)

    def test_the_town_at_any_top_zoom(self):
        for zoom in (4, 16):
            self.check(TOWN, zoom, units=1.01 if zoom == 16 else 1.5)

    def test_ragged_polygons_with_holes_stay_valid_and_in_place(self):
        rng = random.Random(2)
        features = []
        for radius in (0.00001, 0.0001, 0.001, 0.01, 0.2) * 6:
            x, y = rng.uniform(-0.1, 0.1), rng.uniform(-0.1, 0.1)
            holes = [blob(rng, x + side * radius / 4, y, radius / 4.1, 30) for side in (-1, 1)]
            features.append(("Polygon", [blob(rng, x, y, radius, 150), *holes]))
        self.check(self.write_map(features), 12, units=1.7)

    def test_a_bow_tie_keeps_both_halves(self):
        source = self.write_map([("Polygon", [[[0, 0], [10, 10], [10, 0], [0, 10], [0, 0]]])])
        tiles = decoded(self.cut(source, "--zoom", 0))
        self.assert_well_formed(tiles)
        self.assertEqual(
            [round(area(path) / (10 / 360 * EXTENT) ** 2, 1) > 0.15 for path in tiles["0/0/0"][0]["paths"]],
            [True, True],
        )

    def test_long_edges_are_straight_in_the_source(self):
        self.check(self.write_map([("LineString", [[-60, -50], [60, 50], [70, 80]])]), 5, longest_edge=0.02)
        line = ("LineString", [[100_000, 4_000_000], [900_000, 6_000_000]])
        self.check(self.write_map([line], epsg=32633), 8, longest_edge=1000)

    def test_a_feature_in_the_buffer_alone_is_there(self):
        source = self.write_map([("Point", [0.01, 40])])
        self.assertEqual(columns_of(self.cut(source, "--zoom", 8)), {127, 128})
        self.assertEqual(columns_of(self.cut(source, "--zoom", 8, "--buffer", 0)), {128})

    def test_specks_are_kept_from_zoom_8_and_at_the_top(self):
        source = self.write_map(
            [("LineString", [[1, 1], [1, 1]]), ("Polygon", [ring(1, 1, 1.000001, 1.000001)])]
        )
        for top, zooms in ((10, [8, 9, 10]), (3, [3])):
            tiles = decoded(self.cut(source, "--zoom", f"0-{top}", "--buffer", 0))
            self.assertEqual(
                {name: [feature["type"] for feature in features] for name, features in tiles.items()},
                {tile_at(1, 1, z): [LINE, POLYGON] for z in zooms},
            )

    def test_a_collection_becomes_a_feature_of_each_kind(self):
        parts = [
            {"type": "Polygon", "coordinates": [ring(1, 1, 9, 9)]},
            {"type": "Point", "coordinates": [1, 1]},
            {"type": "LineString", "coordinates": [[1, 1], [5, 5]]},
            {"type": "Point", "coordinates": [2, 2]},
        ]
        source = self.write_map(
            [
                (
                    None,
                    None,
                    {"properties": {"a": 1}, "geometry": {"type": "GeometryCollection", "geometries": parts}},
                )
            ]
        )
        features = decoded(self.cut(source, "--zoom", 0))["0/0/0"]
        self.assertEqual(
            [(f["type"], len(f["paths"]), f["properties"]) for f in features],
            [(POINT, 2, {"a": 1}), (LINE, 1, {"a": 1}), (POLYGON, 1, {"a": 1})],
        )

    def test_simplifying_can_be_turned_up_or_off(self):
        sizes = [
            sum(map(len, self.cut(TOWN, "--zoom", 14, "--simplify", units).values()))
            for units in (0, 0.9, 20)
        ]
        self.assertGreater(sizes[0], sizes[1])
        self.assertGreater(sizes[1], sizes[2])

    def test_geojson_tiles_add_up_to_the_source(self):
        pieces = {}
        for data in self.cut(TOWN, "--zoom", 16, "-f", "geojson").values():
            for feature in json.loads(data)["features"]:
                pieces.setdefault(feature["id"], []).append(feature)
        for feature in json.loads(TOWN.read_text())["features"]:
            found = pieces[feature["id"]]
            self.assertTrue(
                len(found) > 1
                or geometry(*found[0]["geometry"].values())
                .SymDifference(geometry(*feature["geometry"].values()))
                .IsEmpty()
            )
            self.assertEqual(found[0]["properties"], feature["properties"])
            whole, *parts = (geometry(*f["geometry"].values()) for f in (feature, *found))
            measure = (lambda shape: 1, ogr.Geometry.Length, ogr.Geometry.Area)[whole.GetDimension()]
            self.assertAlmostEqual(sum(map(measure, parts)) / measure(whole), 1, places=7)


class World(TileTest):
    def test_longitudes_past_180_wrap(self):
        for west in (178, -182):
            source = self.write_map(
                [("LineString", [[west, 10], [west + 4, 11]]), ("Polygon", [ring(west, 10, west + 4, 11)])]
            )
            tiles = decoded(self.cut(source, "--zoom", 5))
            self.assert_well_formed(tiles)
            self.assertEqual(
                {name: len(features) for name, features in tiles.items()},
                {"5/0/15": 2, "5/31/15": 2, "5/0/14": 2, "5/31/14": 1},
            )
            self.assertEqual(list(self.cut(source, "--zoom", 5, "--bbox", "-175,5,-174,6")), ["5/0/15"])
            self.assertEqual(
                columns_of(self.cut(source, "--zoom", 5, "--bbox", "170,5,-170,6", "-f", "geojson")), {0, 31}
            )

    def test_an_edge_takes_the_short_way_only_on_request(self):
        source = self.write_map([("LineString", [[179, 10], [-179, 10]])])
        self.assertEqual(columns_of(self.cut(source, "--zoom", 4)), set(range(16)))
        self.assertIn("--wrap", self.messages)
        self.assertEqual(columns_of(self.cut(source, "--zoom", 4, "--wrap")), {0, 15})
        self.assertEqual(self.messages, "")

    def test_wrapping_tells_a_step_over_the_seam_from_an_edge_around_the_world(self):
        step = ("LineString", [[179, 10], [180, 10], [-180, 10], [-179, 10]])
        self.assertEqual(columns_of(self.cut(self.write_map([step]), "--zoom", 3, "--wrap")), {0, 7})
        for whole in (("Polygon", [ring(-180, -60, 180, 60)]), ("LineString", [[-180, 9], [180, 9]])):
            source = self.write_map([whole])
            self.assertEqual(self.cut(source, "--zoom", 3, "--wrap"), self.cut(source, "--zoom", 3))

    def test_a_projected_line_crosses_the_antimeridian_the_short_way(self):
        source = self.write_map([("LineString", [[700_000, 8_100_000], [950_000, 8_100_000]])], epsg=32760)
        self.assertEqual(columns_of(self.cut(source, "--zoom", 5)), {0, 31})
        self.assertEqual(columns_of(self.cut(source, "--zoom", 7, "--bbox", "-179,-18,-178.9,-17")), {0})

    def assert_covers(self, tiles, names):
        self.assert_well_formed(tiles)
        for name in names:
            [feature] = tiles[name]
            self.assertTrue(
                shape_of(feature, 0, 0).Contains(geometry("Polygon", [ring(0, 0, EXTENT, EXTENT)])), name
            )

    def test_a_polygon_of_the_whole_world_fills_every_tile(self):
        edge = 20037508.342789244
        for source in (
            self.write_map([("Polygon", [ring(-180, -90, 180, 90)])]),
            self.write_map([("Polygon", [ring(-edge, -edge, edge, edge)])], "metres.geojson", 3857),
        ):
            tiles = decoded(self.cut(source, "--zoom", "0-2"))
            self.assertEqual(len(tiles), 21)
            self.assert_covers(tiles, tiles)

    def test_a_polygon_around_a_pole_holds_it(self):
        source = self.write_map([("Polygon", [ring(-3e6, -3e6, 3e6, 3e6)])], epsg=3031)
        tiles = decoded(self.cut(source, "--zoom", 2))
        self.assert_covers(tiles, [f"2/{x}/3" for x in range(4)])
        self.assertEqual({place_of(name)[2] for name in tiles}, {2, 3})

    def test_what_lies_beyond_85_degrees_is_cut_off_with_a_warning(self):
        source = self.write_map([("LineString", [[10, 84], [10, 90]]), ("Point", [10, -89])])
        tiles = decoded(self.cut(source, "--zoom", 3))
        self.assert_well_formed(tiles)
        self.assertEqual(list(tiles), ["3/4/0"])
        self.assertIn("85.05", self.messages)

    def test_coordinates_that_are_not_on_earth_are_refused(self):
        source = self.write_map([("Point", [500_000, 4_000_000])])
        self.assertIn("aren't longitudes", self.mullion("tiles", source, "--zoom", 3, "-o", "t", status=1))
