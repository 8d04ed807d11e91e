"""Pictures of maps against GEOS's areas and PROJ's distances."""

import json
import re

import numpy
from osgeo import ogr, osr

from harness import DATASETS, PLAIN, SVG, PictureTest, texts_of

TOWN = DATASETS / "town.geojson"


def rectangle(left, bottom, right, top):
    return ogr.CreateGeometryFromWkt(
        f"POLYGON(({left} {bottom},{right} {bottom},{right} {top},{left} {top},{left} {bottom}))")


def disc(longitude, latitude, metres, crs):
    """Round on the ground."""
    local, target = osr.SpatialReference(), osr.SpatialReference()
    local.ImportFromProj4(f"+proj=aeqd +lon_0={longitude} +lat_0={latitude} +datum=WGS84")
    target.SetFromUserInput(crs)
    target.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    shape = ogr.CreateGeometryFromWkt("POINT(0 0)").Buffer(metres)
    shape.Transform(osr.CoordinateTransformation(local, target))
    return shape


def size_of(path):
    points = numpy.array(re.findall(r"(-?[\d.]+),(-?[\d.]+)", path.get("d")), dtype=float)
    return points.max(axis=0) - points.min(axis=0)


class MapTest(PictureTest):
    def map_of(self, shapes, values=None, crs=None):
        features = [{"type": "Feature", "geometry": json.loads(shape.ExportToJson()), "properties": {"v": v}}
                    for shape, v in zip(shapes, values or [0] * len(shapes))]
        named = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
        path = self.folder / "map.geojson"
        path.write_text(json.dumps({"type": "FeatureCollection", **named, "features": features}))
        return path

    def row_of(self, values):
        return self.map_of([rectangle(i, 0, i + 1, 1) for i in range(len(values))], values, "EPSG:3857")


class Maps(MapTest):
    def test_a_polygon_has_the_true_areas(self):
        shape = ogr.CreateGeometryFromWkt(  # The hole runs the same way as the shell.
            "POLYGON((-900 -70,37.3 4.1,25.2 28.7,3.9 5000,-900 -70),(5.5 5.5,20.2 9.1,11.7 21.3,5.5 5.5))")
        expected = [[shape.Intersection(rectangle(x, y, x + 1, y + 1)).GetArea() for x in range(40)]
                    for y in reversed(range(30))]
        found = self.coverage(self.map_of([shape], crs="EPSG:3857"), "--bbox", "0,0,40,30", "--size", 40)
        self.assert_close(found, expected, most=0.07, mean=0.002)

    def test_a_line_that_leaves_and_returns_is_not_joined(self):
        line = ogr.CreateGeometryFromWkt("LINESTRING(10 10,10 1e6,50 1e6,50 10)")
        found = self.coverage(self.map_of([line], crs="EPSG:3857"), "--bbox", "0,0,60,40", "--size", 60)
        self.assertTrue((found[:29, [9, 10, 49, 50]] > 0.9).all())
        self.assertEqual(found[:, 13:47].max(), 0)
        self.assertEqual(found[33:].max(), 0)

    def test_a_window_crosses_the_antimeridian(self):
        source = self.map_of([rectangle(178, -1, 179, 1), rectangle(-180, -1, -179, 1)])
        found = self.coverage(source, "--bbox", "178,-0.5,-178,0.5", "--size", 40)
        self.assert_close(found[5], [1] * 10 + [0] * 10 + [1] * 10 + [0] * 10, 0.02)

    def test_a_window_grows_to_fill_both_sizes(self):
        found = self.coverage(self.row_of([1]), "--bbox", "0,0,1,1", "--size", "30x10")
        self.assert_close(found, [[0] * 10 + [1] * 10 + [0] * 10] * 10, 0.01)

    def test_each_value_has_the_colour_of_its_legend(self):
        values = ["a", "b", None, "b"]
        source = (self.row_of(values), "--colour-by", "v", "--colour", "a=#123456", "--opacity", 1)
        svg = self.svg(*source)
        self.assertEqual(texts_of(svg)[:4], ["v:", "no value", "b", "a"])
        swatches = dict(zip((None, "b", "a"), (group.get("fill") for group in svg.findall(SVG + "g"))))
        pixels = self.png(*source, "--bbox", "0,0,4,1", "--size", 4, *PLAIN)[:3, 0].T
        self.assertEqual(["#%02x%02x%02x" % tuple(round(255 * part) for part in pixel) for pixel in pixels],
                         [swatches[value] for value in values])
        self.assertEqual((swatches["a"], len(set(swatches.values()))), ("#123456", 3))

    def test_many_numbers_become_ranges(self):
        source = (self.row_of(list(range(70))), "--colour-by", "v")
        self.assertEqual(texts_of(self.svg(*source))[1:-1], [f"{n} to {n + 9}" for n in range(0, 70, 10)])
        pixels = self.png(*source, "--bbox", "0,0,70,1", "--size", 70, "--opacity", 1, *PLAIN)[:3, 0]
        self.assertEqual(list(numpy.flatnonzero(numpy.diff(pixels).any(axis=0))), list(range(9, 69, 10)))

    def test_texts_that_all_spell_numbers_become_ranges_too(self):
        names = texts_of(self.svg(self.row_of([str(n) for n in range(70)]), "--colour-by", "v"))
        self.assertEqual(names[1:-1], [f"{n} to {n + 9}" for n in range(0, 70, 10)])

    def test_rare_texts_share_a_colour(self):
        names = texts_of(self.svg(self.row_of([*"abcdefghijkl", "l"]), "--colour-by", "v"))
        self.assertEqual(names[1:-1], ["other", *"labcdefghi"])

    def test_a_layer_keeps_its_colour_when_others_are_left_out(self):
        source = (f"town={TOWN}", f"plot={self.map_of([rectangle(-30, 40, -29.99, 40.01)])}")
        both, alone = (self.svg(*source, *more).findall(SVG + "g") for more in ([], ["--layer", "plot"]))
        self.assertEqual(alone[0].get("fill"), both[1].get("fill"))
        self.assertNotEqual(both[0].get("fill"), both[1].get("fill"))


class Footer(MapTest):
    def test_a_disc_is_round_and_as_wide_as_the_scale_bar_says(self):
        for longitude, latitude, crs in ((9, 0, "EPSG:4326"), (9, 47, "EPSG:4326"), (9, -88, "EPSG:4326"),
                                         (9, 60, "EPSG:3857"), (-74, 40.7, "EPSG:2263")):  # In feet.
            with self.subTest(latitude=latitude, crs=crs):
                svg = self.svg(self.map_of([disc(longitude, latitude, 700, crs)], crs=crs))
                width, height = size_of(next(svg.iter(SVG + "path")))
                self.assertAlmostEqual(width / height, 1, delta=0.003)
                self.assertEqual(texts_of(svg)[-1], "200 m")
                bar = size_of(svg.findall(SVG + "g")[1][0])[0]
                self.assertAlmostEqual(bar / width * 1400, 200, delta=0.3)

    def test_a_map_without_a_crs_is_measured_in_units(self):
        (self.folder / "plan.csv").write_text('WKT\n"LINESTRING(0 0,7000 3000)"\n')
        self.assertEqual(texts_of(self.svg("plan.csv")), ["plan", "1000 units"])

    def test_so_is_geojson_that_cannot_be_in_degrees(self):
        svg = self.svg(self.map_of([rectangle(500_000, 4_000_000, 507_000, 4_007_000)]))
        self.assertEqual((texts_of(svg)[-1], svg.find(SVG + "svg").attrib),
                         ("1000 units", {"width": "1600", "height": "1600"}))

    def test_text_stays_text(self):
        values = ["</text><script>alert(1)</script>", "A & B ]]> \"'", "bell\a\0\uffff", "堤防", "é" * 500]
        source = (self.row_of(values), "--colour-by", "v")
        svg = self.svg(*source)
        self.assertEqual(set(texts_of(svg)[1:-1]), {*values[:2], "bell  \ufffd", "堤防", "é" * 40 + "…"})
        self.assertEqual({element.tag for element in svg.iter()} - {SVG + "rect", SVG + "svg"},
                         {SVG + "g", SVG + "path", SVG + "text"})
        self.assertEqual(self.png(*source).shape[1], int(svg.get("height")))

    def test_a_png_has_letters_where_the_svg_has_text(self):
        start = next(self.svg(TOWN).iter(SVG + "text"))
        x, y = (round(float(start.get(axis))) for axis in "xy")
        pixels = self.png(TOWN, "--background", "#000000")[2]
        self.assertGreater(pixels[y - 8:y, x:x + 30].mean(), 0.1)
        self.assertEqual(pixels[y + 3:].max(), 0)


class Failures(MapTest):
    def test_bad_usage_is_named_and_leaves_the_old_picture(self):
        (self.folder / "old.png").write_text("old")
        for flags, message in (
            (["--size", "0"], "--size 0"), (["--size", "20000"], "16384"), (["--size", "1x2x3"], "--size"),
            (["--colour", "red"], "NAME=#RRGGBB"), (["--background", "#12345g"], "--background"),
            (["--opacity", "2"], "--opacity"), (["-f", "jpg"], "png or svg"), (["--layer", "no"], "--layer"),
            (["--colour-by", "no"], "--colour-by"), (["--bbox", "1,1,1,1"], "too small"),
            (["--bbox", "-1e308,0,1e308,1"], "too large"),
        ):
            with self.subTest(flags):
                result = self.mullion("render", TOWN, *flags, "-o", "old.png", status=2)
                self.assertIn(message, result.stderr.decode())
                self.assertEqual((self.folder / "old.png").read_text(), "old")
        self.assertIn(b"-o FILE.png", self.mullion("render", TOWN, status=2).stderr)

    def test_what_has_no_effect_is_reported(self):
        self.assertIn(b"is empty", self.mullion("render", self.map_of([]), "-o", "a.png").stderr)
        result = self.mullion("render", TOWN, "--colour", "x=#000000", "-o", "a.png")
        self.assertIn(b"no such layer", result.stderr)
