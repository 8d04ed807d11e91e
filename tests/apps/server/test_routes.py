"""Tiles, counts, listings, and what all responses share."""

import gzip
import json
import sqlite3
import subprocess
from contextlib import closing

from osgeo import gdal

from running import CHIP, MULLION, TOWN, ServerTest, collection_of

WINDOW = "-30.008,40.002,-30.001,40.007"


def opaque_share(png):
    gdal.FileFromMemBuffer("/vsimem/tile.png", png)
    picture = gdal.Open("/vsimem/tile.png")
    alpha = picture.GetRasterBand(4).ReadRaster()
    return picture.RasterXSize, 1 - alpha.count(0) / len(alpha)


class Routes(ServerTest):
    def test_vector_tiles_are_the_bytes_of_the_batch_command(self):
        for options in (
            ["--zoom", "0-16"],
            ["--zoom", "3-5", "--buffer", "8", "--fields", "name", "--where", "lanes = 2"],
        ):
            self.mullion("tiles", TOWN, *options, "-o", "town.mbtiles")
            self.serve(TOWN, *options)
            described = self.json("/tiles.json")
            with closing(sqlite3.connect(self.folder / "town.mbtiles")) as database:
                rows = dict(database.execute("SELECT * FROM metadata"))
                tiles = database.execute("SELECT * FROM tiles").fetchall()
            self.assertEqual(
                (described["vector_layers"], str(described["maxzoom"])),
                (json.loads(rows["json"])["vector_layers"], rows["maxzoom"]),
            )
            self.assertGreater(len(tiles), 2)
            for z, x, row, data in tiles:
                url = described["tiles"][0].format(z=z, x=x, y=2**z - 1 - row)
                zipped = self.get(url, Accept_Encoding="br, gzip")
                self.assertEqual((zipped.body, zipped.getheader("Content-Encoding")), (data, "gzip"))
                plain = self.get(url, Accept_Encoding="gzip;q=0")
                self.assertEqual(
                    (plain.body, plain.getheader("Content-Encoding")), (gzip.decompress(data), None)
                )

    def test_etags_empty_tiles_and_tiles_that_do_not_exist(self):
        self.serve(TOWN)
        tile = self.get("/tiles/12/1706/1550.mvt")
        self.assertEqual(tile.getheader("Content-Type"), "application/vnd.mapbox-vector-tile")
        self.assertEqual(
            self.get("/tiles/12/1706/1550.mvt", 304, If_None_Match=f'"x", W/{tile.getheader("ETag")}').body,
            b"",
        )
        self.get("/tiles/11/853/775.mvt", 200, If_None_Match=tile.getheader("ETag"))
        self.assertEqual(
            self.get("/tiles/12/1706/1550.mvt", method="HEAD").getheader("Content-Length"),
            str(len(tile.body)),
        )
        self.get("/tiles/12/1/1.mvt", 204)
        for name in ("1/2/0", "25/0/0", "1/-1/0", "a/b/c"):
            self.assert_refused(f"/tiles/{name}.mvt", f"no tile {name}")

    def test_counts_and_listings_are_those_of_the_command(self):
        for source, window, parameter, flags in (
            ([TOWN], WINDOW, "where=lanes+%3D+2", ["--where", "lanes = 2"]),
            (
                CHIP,
                "10,10,20,20",
                "layer=met1&layer=met2&net=n*",
                ["--layer", "met1", "--layer", "met2", "--net", "n*"],
            ),
        ):
            self.serve(*source)
            for query, options in ((f"bbox={window}", []), (f"bbox={window}&{parameter}", flags)):
                command = ["query", *source, "--bbox", window, *options]
                count = int(self.mullion(*command, "--count"))
                self.assertGreater(count, 3)
                self.assertEqual(self.json(f"/count?{query}"), {"count": count})
                self.assertEqual(self.get(f"/query?{query}").body, self.mullion(*command))
                self.assertEqual(
                    gzip.decompress(
                        self.get(f"/query?{query}&f=csv&clip=true&limit=50", Accept_Encoding="gzip").body
                    )
                    if not options
                    else self.get(f"/query?{query}&f=csv&clip=true&limit=50").body,
                    self.mullion(*command, "-f", "csv", "--clip", "--limit", 50),
                )
        self.mullion("query", *CHIP, "--bbox", "10,10,20,20", "--clip", "-o", "clip.gds")
        self.assertEqual(
            self.get("/query?bbox=10,10,20,20&clip=true&f=gds").body, (self.folder / "clip.gds").read_bytes()
        )

    def test_what_a_layout_lacks_is_refused(self):
        self.serve(*CHIP, "--layer", "met1")
        self.assertEqual(self.json("/collections")["collections"], [])
        self.assert_refused("/tiles/0/0/0.mvt", "only a map", 404)
        for query, cause in (
            ("", "give a window"),
            ("bbox=2,0,1,1", "XMIN is above"),
            ("bbox=0,0,1,1&layer=met2", "no such layer"),
            ("bbox=0,0,1,1&bbox-crs=CRS84", "no longitudes"),
            ("bbox=0,0,1,1&where=nope%3D1", "nope"),
            ("bbox=0,0,1,1&bbox-crs=/etc/passwd", "expected source"),
        ):
            self.assert_refused(f"/count?{query}", cause)

    def test_a_listing_has_a_largest_size(self):
        (self.folder / "many.csv").write_text("WKT\n" + "POINT (1 1)\n" * 250_001)
        self.serve("many.csv")
        self.assert_refused("/query?bbox=0,0,2,2", "250,000")
        self.assertEqual(len(self.json("/query?bbox=0,0,2,2&limit=3")["features"]), 3)

    def test_pictures_of_maps_layouts_and_plain_coordinates(self):
        self.serve(TOWN)
        self.assertGreater(opaque_share(self.get("/tiles/14/6826/6202.png").body)[1], 0.01)
        self.assertEqual(opaque_share(self.get("/tiles/14/1/1.png?size=512").body), (512, 0))
        self.serve(*CHIP)
        shares = [
            opaque_share(self.get(f"/tiles/0/0/0.png{query}").body)[1]
            for query in ("", "?layer=met3", "?net=n2")
        ]
        self.assertTrue(shares[0] > shares[1] > shares[2] > 0, shares)
        line = {"type": "LineString", "coordinates": [[0, 0], [50_000, 50_000]]}
        (self.folder / "plan.json").write_text(collection_of([{"geometry": line}]))
        self.serve("plan.json")
        self.assertGreater(opaque_share(self.get("/tiles/0/0/0.png").body)[1], 0)
        self.assertEqual(self.json("/count?bbox=5,5,5,5"), {"count": 1})

    def test_other_origins_are_let_in_on_request(self):
        for options, allowed in (
            ([], None),
            (["--cors", "*"], "*"),
            (["--cors", "http://b.test"], None),
            (["--cors", "http://b.test", "--cors", "http://a.test/"], "http://a.test"),
        ):
            self.serve(TOWN, *options)
            for method, status in (("GET", 200), ("OPTIONS", 204)):
                response = self.get("/tiles.json", status, method, Origin="http://a.test")
                self.assertEqual(response.getheader("Access-Control-Allow-Origin"), allowed)

    def test_no_route_reads_a_file_or_repeats_markup(self):
        (self.folder / "secret.js").write_text("secret")
        self.serve(TOWN)
        for path in (
            "/secret.js",
            "/viewer/secret.js",
            "/viewer/../secret.js",
            f"/viewer/{str(self.folder).replace('/', '%2F')}%2Fsecret.js",
        ):
            self.assert_refused(path, "no such path", 404)
        self.assertEqual(self.get("/collections/%3Cb%3E", 404).getheader("Content-Type"), "application/json")
        self.get("/", 400, Host='a"<b>')
        self.assertIn(
            "https://maps.test:81/",
            self.json("/tiles.json", Host="maps.test:81", X_Forwarded_Proto="https")["tiles"][0],
        )
        self.assertIn(b"<!doctype html>", self.get("/", Accept="text/html,*/*").body)
        self.get("/count", 405, "POST")

    def test_it_listens_on_this_machine_alone_and_names_a_port_that_is_taken(self):
        self.serve(TOWN)
        self.assertEqual(self.address[0], "127.0.0.1")
        second = subprocess.run(
            [MULLION, "serve", TOWN, "--port", str(self.address[1])],
            capture_output=True,
            text=True,
            timeout=60,
        )
        self.assertEqual(second.returncode, 1)
        self.assertIn(f"can't listen on port {self.address[1]}", second.stderr)
