"""Maps as people really have them. Each gives the result of a clean file, or a message with the cause."""

import gzip
import json
import math
import os
import subprocess
import zipfile
from unittest import mock

from osgeo import ogr, osr

from harness import EVERYWHERE, ROAD, WGS84, MapTest, patched, shapefile_parts

ogr.UseExceptions()
CLEAN = [["0", "Main", ROAD]]
PARTS = shapefile_parts()


def members(stem, case=str.lower):
    return {f"{stem}.{case(extension)}": content for extension, content in PARTS.items()}


class Shapefiles(MapTest):
    def test_parts_may_be_missing(self):
        self.assertEqual(self.rows(self.shapefile(shx=None)), CLEAN)
        self.assertEqual(self.rows(self.shapefile(prj=None)), CLEAN)
        self.assertEqual(self.rows(self.shapefile(dbf=None), warning="no .dbf"), [["0", ROAD]])

    def test_parts_may_be_in_capitals_or_gzipped(self):
        for name, content in members("A", str.upper).items():
            self.write(name, content)
        for name, content in members("b").items():
            self.write(name + ".gz", gzip.compress(content))
        for name in ("A.SHP", "b.shp.gz"):
            self.assertEqual(self.rows(name), CLEAN)
            self.assertIn("EPSG:4326", self.output("info", name))

    def test_zips_of_all_makes(self):
        junk = {"__MACOSX/": "", "__MACOSX/my rôads/._a.shp": "junk", "read me": ""}
        for content in (
            {**members("my rôads/a"), **junk},
            members("folder\\a"),
            members("./a", str.title),
            {**members("a"), **{f"{i}/f": "" for i in range(70_000)}},
        ):
            self.assertEqual(self.rows(self.zipped(content)), CLEAN)
        self.assertEqual(self.rows(self.zipped(members("a"), "{a}.txt", zipfile.ZIP_STORED)), CLEAN)
        with mock.patch("zipfile.ZIP64_LIMIT", 1):
            self.assertEqual(self.rows(self.zipped(members("a"))), CLEAN)
        both = self.zipped({**members("b"), **members("a")})
        self.assertEqual(self.output("query", both, EVERYWHERE, "-f", "ids"), "a:0\nb:0\n")

    def test_a_zip_hides_nothing(self):
        years = self.zipped({**members("2020/a"), **members("2021/a"), "b.gpkg": ""})
        ids = self.output("query", years, EVERYWHERE, "-f", "ids", warning="b.gpkg is no shapefile")
        self.assertEqual(ids, "2020_a:0\n2021_a:0\n")

    def test_zips_that_cannot_be_read(self):
        self.assert_refused("unpack the zip file first", self.zipped(members("a"), method=zipfile.ZIP_BZIP2))
        self.assert_refused("holds no shapefile", self.zipped({}))
        whole = (self.folder / self.zipped(members("a"), method=zipfile.ZIP_STORED)).read_bytes()
        self.assert_refused("checksum of a.dbf", self.write("a.zip", whole.replace(b"Main", b"Mein")))
        self.assert_refused(
            "encrypted", self.write("a.zip", patched(whole, whole.index(b"PK\1\2") + 8, "B", 1))
        )

    def test_encodings(self):
        for text, encoding, spellings in (
            ("道路表", "cp932", ("shiftjis", "SJIS", "932", "Shift_JIS\r\n")),
            ("國語", "big5", ("big5", "950", "\ufeffBIG5")),
            ("Ñandú", "latin-1", ("ISO-8859-1", "88591", "ANSI 1252")),
        ):
            dbf = shapefile_parts(text.encode(encoding))["dbf"]
            expected = [["0", text, ROAD]]
            for spelling in spellings:
                self.assertEqual(self.rows(self.shapefile(dbf=dbf, cpg=spelling)), expected)
            for cpg in (None, "UTF-8", "klingon"):
                self.rows(self.shapefile(dbf=dbf, cpg=cpg), warning="--encoding names another")
                self.assertEqual(self.rows("a.shp", "--encoding", spellings[0]), expected)

    def test_prj_files(self):
        for prj in (
            "\ufeff" + WGS84,
            WGS84.encode("utf-16"),
            "\r\n" + WGS84.replace(",", ",\r\n"),
            "EPSG:4326",
        ):
            self.assertIn("EPSG:4326", self.output("info", self.shapefile(prj=prj)))
        for prj in ("ask Jo", WGS84[:50]):
            self.assertEqual(self.rows(self.shapefile(prj=prj), warning="the CRS is unknown"), CLEAN)

    def test_parts_that_disagree(self):
        no_rows = patched(PARTS["dbf"], 4, "<I", 0)
        self.assert_refused("1 shape and the .dbf file 0 rows", self.shapefile(dbf=no_rows))
        self.assert_refused("fields don't fit", self.shapefile(dbf=patched(PARTS["dbf"], 48, "B", 99)))
        self.assert_refused("truncated", self.shapefile(shp=PARTS["shp"][:-1], shx=None))
        no_entries = patched(PARTS["shx"], 24, ">i", 50)
        self.rows(self.shapefile(shx=no_entries, dbf=None), warning="the .shp file goes on")

    def test_a_stale_extent_or_index_hides_nothing(self):
        elsewhere = shapefile_parts(points=((50, 50), (60, 60)))
        self.shapefile(**elsewhere)
        subprocess.run(
            ["ogrinfo", "-q", "a.shp", "-sql", "CREATE SPATIAL INDEX ON a"], cwd=self.folder, check=True
        )
        stale = {part: elsewhere[part][:100] + PARTS[part][100:] for part in ("shp", "shx")}
        record = {"shp": patched(PARTS["shp"], 112, "<4d", 50, 50, 60, 60)}
        for changes in (stale, record, {"qix": (self.folder / "a.qix").read_bytes()}):
            self.assertEqual(self.rows(self.shapefile(**changes), window="--bbox=0,0,2,3"), CLEAN)


def node(number, tags=""):
    return f'<node id="{number}" lon="{abs(number) % 100}" lat="2">{tags}</node>'


def way(number, first, last, more=""):
    return f'<way id="{number}"{more}><nd ref="{first}"/><nd ref="{last}"/><tag k="highway" v="path"/></way>'


NAME = '<tag k="name" v="a > b"/>'


class OpenStreetMap(MapTest):
    def ids(self, *elements, warning=None):
        name = self.write(
            "a.osm", '<?xml version="1.0"?>\n<osm version="0.6">' + "\n".join(elements) + "</osm>\n"
        )
        return self.output("query", name, EVERYWHERE, "-f", "ids", warning=warning).split()

    def test_a_file_that_needs_interleaved_reading(self):
        count = 170_000
        ways = [way(i, i, i + 1) for i in range(1, count)]
        ids = self.ids(node(1, NAME), *map(node, range(2, count + 1)), *ways)
        self.assertEqual(ids, ["points:1", *(f"lines:{i}" for i in range(1, count))])
        # Layer by layer, the ways pile up while the points are read.
        peer = ogr.Open(str(self.folder / "a.osm"))
        with self.assertRaisesRegex(RuntimeError, "Too many features have accumulated"):
            list(iter(peer.GetLayer("points").GetNextFeature, None))

    def test_overpass_lists_ways_first_and_nodes_twice(self):
        relation = '<relation id="3"><member type="way" ref="9" role=""/><tag k="type" v="route"/></relation>'
        ids = self.ids(relation, node(2, NAME), way(9, 1, 2), "<!-- <way id='8'/> -->", node(2), node(1))
        self.assertEqual(ids, ["points:2", "lines:9", "multilinestrings:3"])

    def test_editors_save_negative_ids_and_deletions(self):
        ids = self.ids(node(-1), node(-2), way(-9, -1, -2), way(7, -1, -2, " action='delete'"))
        self.assertEqual(ids, ["lines:-9"])

    def test_what_is_missing_is_said(self):
        self.ids(node(1), node(2), way(8, 1, 2), way(9, 1, 3), warning="lacks nodes of 1 way")
        self.ids(node(1, NAME), "<remark> runtime error </remark>", warning='remark "runtime error"')
        self.assert_refused("list of changes", self.write("a.osc", "<osmChange></osmChange>"))
        self.assert_refused("another document", self.write("a.osm", f"<osm>{node(1, NAME)}</osm>\n" * 2))
        self.assert_refused("truncated", self.write("a.osm", f"<osm>{node(1, NAME)}<node id="))


class Surroundings(MapTest):
    def test_paths_with_spaces_and_other_letters(self):
        self.environment["LC_ALL"] = "C"
        stem = "my maps.zip/Łódź 道路 [1] 100%"
        (self.folder / stem).parent.mkdir()
        for extension in ("shp", "gpkg", "fgb", "geojson", "csv"):
            name = f"{stem}.{extension}"
            self.output("query", self.shapefile(), EVERYWHERE, "-o", name)
            self.assertEqual(self.rows(name, "--fields", "name")[0][1:], ["Main", ROAD])
            self.assertIn("Łódź 道路 [1] 100%", self.output("info", name))

    def test_a_name_that_is_not_utf8_comes_out_as_utf8(self):
        legacy = self.shapefile(os.fsdecode(b"caf\xe9"))
        self.assertEqual(
            self.output("query", legacy, self.shapefile(), EVERYWHERE, "-f", "ids"), "café.shp:0\na.shp:0\n"
        )
        self.assertIn(
            "café", json.dumps(json.loads(self.output("info", legacy, "--json")), ensure_ascii=False)
        )

    def test_no_cell_is_a_formula(self):
        feature = {"type": "Feature", "id": "=id", "geometry": {"type": "Point", "coordinates": [1, 2]}}
        first = self.write(
            "=layer.json", json.dumps({**feature, "properties": {"@field": "+1+1", "n": "-1"}})
        )
        second = self.write("b.json", json.dumps(feature))
        windows = self.write("w.csv", "0,0,9,9,-window\n0,0,9,9,=1+1\n")
        lines = self.output("query", first, second, "--windows", windows, "-f", "csv").splitlines()
        self.assertEqual(lines[0], "id,layer,'@field,n,window,WKT")
        self.assertEqual(lines[1], "'=id,'=layer,'+1+1,-1,'-window,\"POINT (1 2)\"")
        self.assertEqual(lines[4], "'=id,b,,,'=1+1,\"POINT (1 2)\"")


class Systems(MapTest):
    NEAR = "--bbox=0,0,9,9"

    def test_a_chosen_layer_keeps_its_own(self):
        self.converted("m.gpkg", "-nln", "first", "-t_srs", "EPSG:3857")
        for name, crs in (("second", "EPSG:4326"), ("third", "EPSG:3857")):
            words = ["ogr2ogr", "-update", "m.gpkg", "a.shp", "-nln", name, "-t_srs", crs]
            subprocess.run(words, cwd=self.folder, check=True)
        self.assertEqual(self.rows("m.gpkg", "--layer", "second", window=self.NEAR), [["1", "Main", ROAD]])
        self.assertEqual(len(self.rows("m.gpkg", "--layer=second", "--layer=third", window=self.NEAR)), 2)

    def test_files_take_the_first_that_is_known(self):
        self.converted("c.gpkg", "-t_srs", "EPSG:3857")
        files = self.shapefile(prj=None), self.shapefile("b"), "c.gpkg"
        self.assertEqual(len(self.rows(*files, window=self.NEAR, warning="a.shp: there is no CRS")), 3)

    def test_edited_parameters_count_for_more_than_the_code(self):
        utm = osr.SpatialReference()
        utm.ImportFromEPSG(32631)
        self.assertIn("EPSG:32631", self.output("info", self.shapefile(prj=utm.ExportToWkt())))
        edited = self.shapefile(prj=utm.ExportToWkt().replace("500000", "499500"))
        line = ogr.CreateGeometryFromWkt(self.rows(edited, "--to-crs", "EPSG:32631")[0][-1])
        self.assertAlmostEqual(line.GetX(0), 501, delta=1e-3)


class Numbers(MapTest):
    def test_a_real_of_32_bits_is_its_shortest_decimal(self):
        self.write("w.csv", f'WKT,w\n"{ROAD}",0.1\n')
        self.write("w.csvt", "WKT,Real(Float32)")
        subprocess.run(["ogr2ogr", "w.fgb", "w.csv", "-select", "w"], cwd=self.folder, check=True)
        self.assertEqual(self.rows("w.fgb", "--where", "w = 0.1"), [["0", "0.1", ROAD]])

    def test_digits_that_a_shapefile_drops_get_a_warning(self):
        for number, warning in ((1.25e-5, None), (1.2345678e-12, "15 decimals")):
            point = {"type": "Point", "coordinates": [1, 2]}
            self.write(
                "a.json", json.dumps({"type": "Feature", "properties": {"n": number}, "geometry": point})
            )
            self.output("query", "a.json", EVERYWHERE, "-o", "out.shp", warning=warning)


class Seams(MapTest):
    DEGREE = 6378137 * math.pi / 180

    def shape_in(self, crs, wkt):
        [row] = self.rows(self.write("a.csv", f"WKT\n{wkt}"), "--to-crs", crs)
        return ogr.CreateGeometryFromWkt(row[-1])

    def test_a_line_is_cut_opposite_the_central_meridian(self):
        for crs, wkt in (
            ("EPSG:3857", "SRID=4326;LINESTRING (179 0,181 0)"),
            ("EPSG:3857", f"SRID=3832;LINESTRING ({29 * self.DEGREE} 0,{31 * self.DEGREE} 0)"),
            ("EPSG:3832", "SRID=4326;LINESTRING Z (-31 0 5,-29 0 7)"),
        ):
            line = self.shape_in(crs, wkt)
            self.assertEqual(line.GetGeometryCount(), 2)
            self.assertAlmostEqual(line.Length(), 2 * self.DEGREE, delta=0.01)

    def test_an_area_keeps_its_size_in_an_equal_area_projection(self):
        area = self.shape_in("+proj=sinu +R=6378137", "SRID=4326;POLYGON ((170 0,190 0,190 30,170 30,170 0))")
        self.assertTrue(area.IsValid())
        self.assertAlmostEqual(area.Area() / (6378137**2 * math.radians(20) / 2), 1, delta=1e-3)

    def test_long_edges_that_cross_no_seam_keep_their_vertices(self):
        for crs, wkt in (("EPSG:3857", "-180 0,180 0"), ("EPSG:3995", "130 60,230 60")):
            self.assertEqual(self.shape_in(crs, f"SRID=4326;LINESTRING ({wkt})").GetPointCount(), 2)

    def test_a_later_file_is_cut_too(self):
        first = self.write("a.csv", "WKT\nSRID=4326;POINT (9 9)")
        pacific = self.write("b.csv", "WKT\nSRID=3832;LINESTRING (3200000 0,3400000 0)")
        windows = self.write("w.csv", "-1,-1,1,1\n179.5,-1,180,1\n-180,-1,-179.9,1\n")
        self.assertEqual(self.output("query", first, pacific, "--windows", windows, "--count"), "0\n1\n1\n")
