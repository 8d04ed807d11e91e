"""Maps that try to make Mullion open something else, or to use up its time and memory."""

import ctypes
import gzip
import json
import os
import socketserver
import struct
import threading

from harness import EVERYWHERE, ROAD, MapTest, patched, shapefile_parts

PARTS = shapefile_parts()
AS_LAYER = "UPDATE gpkg_contents SET table_name = 'v'; UPDATE gpkg_geometry_columns SET table_name = 'v';"


def geographic(in_datum="", at_end=""):
    return (
        f'GEOGCS["g",DATUM["d",SPHEROID["s",6378137,298.25]{in_datum}],PRIMEM["Greenwich",0],'
        f'UNIT["degree",0.0174532925199433]{at_end}]'
    )


def projected(words):
    return f'PROJCS["p",{geographic()},PROJECTION["custom_proj4"],UNIT["m",1],EXTENSION["PROJ4","{words}"]]'


class References(MapTest):
    """A listener on loopback stands for the web, and a watched file for the rest of the disk."""

    def setUp(self):
        super().setUp()
        self.calls = []
        listener = socketserver.TCPServer(("127.0.0.1", 0), lambda *call: self.calls.append(call))
        threading.Thread(target=listener.serve_forever, args=(0.01,), daemon=True).start()
        self.addCleanup(listener.server_close)
        self.addCleanup(listener.shutdown)
        self.url = f"http://127.0.0.1:{listener.server_address[1]}"
        self.environment.update(
            PROJ_NETWORK="ON",
            PROJ_NETWORK_ENDPOINT=self.url,
            PROJ_USER_WRITABLE_DIRECTORY=str(self.folder),
            no_proxy="*",
        )
        self.secret = str(self.folder / self.write("secret.csv", "name\nhush\n"))
        libc = ctypes.CDLL(None)
        in_open = 0x20
        self.watch = open(libc.inotify_init1(os.O_NONBLOCK), "rb", buffering=0)
        self.addCleanup(self.watch.close)
        libc.inotify_add_watch(self.watch.fileno(), self.secret.encode(), in_open)

    def assert_harmless(self, name, *flags):
        result = self.run_command("query", name, EVERYWHERE, *flags)
        self.assertIn(result.returncode, (0, 1, 2))
        self.assertEqual(self.calls, [])
        self.assertIsNone(self.watch.read(4096), f"{name} opened the file")

    def test_the_watch_sees_an_opening(self):
        self.run_command("info", self.secret)
        self.assertIsNotNone(self.watch.read(4096))

    def test_formats_that_point_elsewhere(self):
        layers = "".join(
            f'<OGRVRTLayer name="secret"><SrcDataSource>{source}</SrcDataSource></OGRVRTLayer>'
            for source in (self.secret, f"/vsicurl/{self.url}/a.csv")
        )
        vrt = f"<OGRVRTDataSource>{layers}</OGRVRTDataSource>"
        gml = (
            f'<FeatureCollection xmlns:gml="http://www.opengis.net/gml" '
            f'xsi:schemaLocation="a {self.url}/a.xsd">'
            f'<gml:featureMember xlink:href="{self.url}/a.gml#1"/></FeatureCollection>'
        )
        service = f"<OGRWFSDataSource><URL>{self.url}</URL></OGRWFSDataSource>"
        entity = f'<!DOCTYPE osm SYSTEM "{self.url}/a" [<!ENTITY e SYSTEM "{self.secret}">]><osm>&e;</osm>'
        for content in (vrt, gml, service, entity, f"<!-- <osm -->{vrt}", self.url):
            for name in ("a.vrt", "a.geojson", "a.shp"):
                self.assert_harmless(self.write(name, content))
            self.assert_harmless(self.zipped({"a.shp": content, "a.vrt": content}))

    def test_a_linked_crs(self):
        for target in (self.url, self.secret):
            for crs in ({"href": target, "type": "proj4"}, {"name": target}):
                point = {"type": "Point", "coordinates": [1, 2], "crs": {"type": "link", "properties": crs}}
                self.rows(self.write("a.json", json.dumps(point)), warning="the CRS is unknown")
                self.assert_harmless("a.json")
            self.assert_harmless(self.shapefile(prj=target))

    def test_a_crs_that_names_a_grid_or_a_model(self):
        flags = ("--to-crs", "EPSG:3857")
        for wkt in (
            *(
                geographic(f',EXTENSION["PROJ4_GRIDS","{grid}"]')
                for grid in (self.secret, self.url, "far.tif")
            ),
            geographic(at_end=f',EXTENSION["PROJ4","+proj=longlat +nadgrids = {self.secret}"]'),
            projected(f"+proj=defmodel +model={self.secret}"),
            projected("+init=secret.csv:1"),
        ):
            with self.subTest(wkt):
                self.assert_harmless(self.shapefile(prj=wkt), *flags)
                point = {"type": "Point", "coordinates": [1, 2], "crs": {"properties": {"name": wkt}}}
                self.assert_harmless(self.write("a.json", json.dumps(point)), *flags)
                script = f"""INSERT INTO gpkg_spatial_ref_sys VALUES ('x', 9, 'NONE', 9, '{wkt}', '');
                             UPDATE gpkg_geometry_columns SET srs_id = 9;"""
                self.assert_harmless(self.geopackage(script), *flags)

    def test_the_crs_of_a_flatgeobuf(self):
        for words in (f"+init={self.secret}", f"+proj=longlat +nadgrids={self.secret} +x=", self.url):
            blank = "Q" * len(words)
            for wkt in (
                geographic(at_end=f',AUTHORITY["{blank}","1"]'),
                projected(f"+proj=merc +title={blank}"),
            ):
                content = (self.folder / self.converted("a.fgb", "-a_srs", wkt)).read_bytes()
                content = content.replace(b"title=Q", b"x_0=0 Q").replace(blank.encode(), words.encode())
                self.assert_harmless(self.write("a.fgb", content), "--to-crs", "EPSG:3857")

    def test_the_null_grid_of_web_mercator_is_no_file(self):
        web = "+proj=merc +a=6378137 +b=6378137 +nadgrids=@null +wktext"
        self.assertIn("LINESTRING (111319.49", self.rows(self.shapefile(), "--to-crs", web)[0][-1])

    def test_virtual_tables(self):
        for module in (
            f"VirtualText(''{self.secret}'', ''UTF-8'')",
            f"VirtualOGR(''/vsicurl/{self.url}/a.csv'')",
        ):
            script = f"""CREATE VIEW v AS SELECT a.fid, a.geom, s.name FROM a, s; {AS_LAYER}
                PRAGMA writable_schema = 1;
                INSERT INTO sqlite_master VALUES ('table', 's', 's', 0,
                    'CREATE VIRTUAL TABLE s USING {module}');"""
            self.assert_harmless(self.geopackage(script))
        plain_view = self.geopackage("CREATE VIEW v AS SELECT * FROM a;" + AS_LAYER)
        self.assertEqual(self.rows(plain_view), [["1", "Main", ROAD]])


def repeated(start, piece, millions, end=""):
    """Gzip data, whose members may follow one another."""
    return (
        gzip.compress(start.encode())
        + gzip.compress(piece.encode() * 10**6) * millions
        + gzip.compress(end.encode())
    )


class Limits(MapTest):
    def setUp(self):
        super().setUp()
        # Each thread takes address space of its own.
        self.launcher = ["sh", "-c", 'ulimit -v 1048576; exec "$0" "$@" --threads 2']

    def test_nesting(self):
        point = '{"type":"Point","coordinates":[1,2]}'
        for cause, content in (
            ("200 deep", '{"type":"Feature","properties":{"a":' + "[" * 10**6),
            ("16 deep", '{"a":' * 17 + point + "}" * 17),
            ("32 deep", '{"type":"GeometryCollection","geometries":[' * 40 + point + "]}" * 40),
            ("32 deep", "WKT\n" + "GEOMETRYCOLLECTION (" * 10**5),
        ):
            self.assert_refused(cause, self.write("a.txt", content))
        nested = "47500001E6100000" + "010700000001000000" * 5000
        self.assert_refused("damaged", self.geopackage(self.with_geometry(nested)))

    def test_compression(self):
        self.assert_refused("more than 200 times", self.write("a.gz", repeated("[", " ", 2000)))
        whole = (self.folder / self.zipped({"a.shp": PARTS["shp"] + bytes(10**6)})).read_bytes()
        size_at = whole.index(b"PK\1\2") + 24
        self.assert_refused(
            "more than 200 times", self.write("a.zip", patched(whole, size_at, "<I", 2**31))
        )
        self.assert_refused("damaged", self.write("a.zip", patched(whole, size_at, "<I", 200)))

    def test_vertices(self):
        for content in (
            repeated('{"type":"LineString","coordinates":[', "[0,0],", 31, "[0,0]]}"),
            repeated('{"type":"MultiPolygon","coordinates":[', "[],", 31, "[]]}"),
            repeated("WKT\nLINESTRING (", "0 0,", 31, "0 0)"),
        ):
            self.assert_refused("more than 30,000,000 vertices", self.write("a.gz", content))

    def test_cells(self):
        self.assert_refused("more than 16,384 cells", self.write("a.gz", repeated("x,y\n", ",", 200)))
        header = "x,y," + ",".join(f"c{i}" for i in range(16_000))
        self.assert_refused("lack nearly all", self.write("a.csv", header + "\n1,2" * 10**5))

    @staticmethod
    def with_geometry(hexadecimal):
        triggers = "insert update1 update2 update3 update4 update5 update6 update7".split()
        drops = "".join(f"DROP TRIGGER IF EXISTS rtree_a_geom_{name};" for name in triggers)
        return drops + f"UPDATE a SET geom = x'{hexadecimal}';"

    def test_lengths_that_promise_too_much(self):
        for part, at, layout, cause in (
            ("shp", 24, ">i", "truncated"),
            ("shp", 144, "<i", "damaged"),
            ("shp", 148, "<i", "damaged"),
            ("shx", 24, ">i", "truncated"),
            ("shx", 100, ">i", "promises more"),
            ("shx", 104, ">i", "promises more"),
            ("dbf", 4, "<i", "truncated"),
        ):
            self.assert_refused(cause, self.shapefile(**{part: patched(PARTS[part], at, layout, 9_000_000)}))
        self.assert_refused(
            "damaged", self.geopackage(self.with_geometry("47500001E61000000102000000FFFFFF7F00"))
        )
        flatgeobuf = (self.folder / self.converted("a.fgb", "-lco", "SPATIAL_INDEX=NO")).read_bytes()
        for at, cause in ((8, "damaged"), (12 + struct.unpack_from("<I", flatgeobuf, 8)[0], "truncated")):
            self.assert_refused(cause, self.write("a.fgb", patched(flatgeobuf, at, "<I", 2**31 - 2)))

    def test_an_index_that_repeats_one_shape(self):
        parts = shapefile_parts(points=[(1, 2)] * 50_000)
        shx = patched(parts["shx"][:100], 24, ">i", 50 + 4 * 10**5) + parts["shx"][100:] * 10**5
        self.assert_refused("promises more", self.shapefile(shp=parts["shp"], shx=shx, dbf=None))

    def test_views_without_end(self):
        endless = "WITH c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c)"
        for script in (
            f"CREATE VIEW v AS {endless} SELECT i AS fid, geom FROM c, a; {AS_LAYER}",
            f"""ALTER TABLE gpkg_contents RENAME TO k;
                CREATE VIEW gpkg_contents AS {endless} SELECT k.* FROM c, k WHERE i < 0;""",
        ):
            self.assert_refused("far more work", self.geopackage(script))

    def test_coordinates_out_of_range(self):
        for x in (float("nan"), float("inf")):
            self.assert_refused("finite number", self.shapefile(shp=patched(PARTS["shp"], 156, "<d", x)))
            self.assert_refused("well-known text", self.write("a.csv", f"WKT\nPOINT ({x} 1)"))
        far = self.shapefile(**shapefile_parts(points=((1e38, 2), (3, 4))))
        self.assert_refused("can't be converted", far, "--to-crs", "EPSG:3857")
        self.assert_refused(
            "can't be converted", self.write("a.csv", "lon,lat\n1,95"), "--to-crs", "EPSG:32631"
        )
