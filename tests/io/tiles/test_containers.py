"""The three containers, chosen tiles, updates, and what a failure leaves."""

import gzip
import json
import random
import resource
import subprocess
import time

from osgeo import gdal

from harness import MULLION, TOWN, TileTest, decoded, node, place_of, ring, rows_of, tile_at, tiles_of

OUTPUTS = ("out.pmtiles", "out.mbtiles", "out")


def content_of(path):
    return (
        path.read_bytes() if path.is_file() else {f: f.read_bytes() for f in path.rglob("*") if f.is_file()}
    )


class Containers(TileTest):
    def test_all_hold_the_same_tiles_for_any_thread_count_and_from_a_saved_index(self):
        self.mullion("build", TOWN, "-o", "town.mullion")
        expected = self.cut(TOWN, "--zoom", "0-17")
        self.assertEqual({place_of(name)[0] for name in expected}, set(range(18)))
        for output in OUTPUTS:
            self.assertEqual(self.cut(TOWN, "--zoom", "0-17", "--threads", 1, output=output), expected)
            first = content_of(self.folder / output)
            self.cut("town.mullion", "--zoom", "0-17", "--threads", 5, output=output)
            self.assertEqual(content_of(self.folder / output), first)

    def test_gdal_reads_mbtiles_and_folders(self):
        source = gdal.OpenEx(str(TOWN))
        names = {feature["name"] for feature in source.GetLayer()}
        for output, inner in (("out.mbtiles", ""), ("out", "/15")):
            self.cut(TOWN, "--zoom", "12-15", output=output)
            tileset = gdal.OpenEx(f"{self.folder / output}{inner}", gdal.OF_VECTOR)
            self.assertEqual({feature["name"] for feature in tileset.GetLayerByName("town")}, names)

    def test_metadata(self):
        source = self.write_map(
            [("LineString", [[10, 50], [11, 51]], {"properties": {"n": 1, "s": "a", "b": True}})]
        )
        layers = [
            {
                "id": "map",
                "description": "",
                "minzoom": 3,
                "maxzoom": 9,
                "fields": {"n": "Number", "s": "String", "b": "Boolean"},
            }
        ]
        name, credit = 'it\'s "ours"', "<a href='x'>© us</a>"
        for output in OUTPUTS:
            tiles = self.cut(source, "--zoom", "3-9", "--name", name, "--attribution", credit, output=output)
        archive = node("archive", self.folder / "out.pmtiles")
        self.assertEqual(
            [archive["metadata"][key] for key in ("name", "attribution", "vector_layers")],
            [name, credit, layers],
        )
        expected = {
            "specVersion": 3,
            "clustered": True,
            "tileCompression": 2,
            "tileType": 1,
            "minZoom": 3,
            "maxZoom": 9,
            "minLon": 10,
            "minLat": 50,
            "maxLon": 11,
            "maxLat": 51,
            "centerLon": 10.5,
            "numAddressedTiles": len(tiles),
        }
        self.assertEqual({key: archive["header"][key] for key in expected}, expected)
        for rows, compression in (
            (dict(rows_of(self.folder / "out.mbtiles", "SELECT * FROM metadata")), "gzip"),
            (json.loads((self.folder / "out/metadata.json").read_text()), "none"),
        ):
            self.assertEqual(
                [rows[key] for key in ("name", "attribution", "format", "compression", "maxzoom")],
                [name, credit, "pbf", compression, "9"],
            )
            self.assertEqual(list(map(float, rows["bounds"].split(","))), [10, 50, 11, 51])
            self.assertEqual(list(map(float, rows["center"].split(",")))[::2], [10.5, 8])
            self.assertEqual(json.loads(rows["json"]), {"vector_layers": layers})

    def test_compression_can_be_chosen(self):
        plain = self.cut(TOWN, "--zoom", "14")
        zipped = self.cut(TOWN, "--zoom", "14", "--compression", "gzip")
        self.assertEqual({name: gzip.decompress(data) for name, data in zipped.items()}, plain)
        self.assertEqual(self.cut(TOWN, "--zoom", "14", "--compression", "none", output="out.pmtiles"), plain)

    def test_a_large_archive_has_leaves_and_stores_equal_tiles_once(self):
        rng = random.Random(1)
        points = [("Point", [rng.uniform(0, 100), rng.uniform(0, 60)]) for _ in range(17000)]
        source = self.write_map([*points, ("Polygon", [ring(-10, -10, -9, -9)])])
        tiles = self.cut(source, "--zoom", "14", output="out.mbtiles")
        self.assertEqual(self.cut(source, "--zoom", "14", output="out.pmtiles"), tiles)
        header = node("archive", self.folder / "out.pmtiles")["header"]
        self.assertGreater(header["leafDirectoryLength"], 0)
        self.assertLess(header["rootDirectoryOffset"] + header["rootDirectoryLength"], 16384)
        self.assertLess(header["numTileContents"], header["numTileEntries"])
        self.assertLess(header["numTileEntries"], len(tiles) - 1500)

    def test_chosen_tiles_are_those_of_a_full_run(self):
        self.mullion("query", TOWN, "--bbox=-31,39,-29,41", "--to-crs", "EPSG:32626", "-o", "utm.gpkg")
        for source in (TOWN, "utm.gpkg"):
            full = self.cut(source, "--zoom", "0-18")
            listed = [
                *random.Random(2).sample(sorted(name for name in full if place_of(name)[0] > 8), 25),
                "9/1/1",
            ]
            (self.folder / "list.txt").write_text("\n".join(listed))
            for zoom in (["--zoom", "0-18"], []):
                self.assertEqual(
                    self.cut(source, "--tile-list", "list.txt", *zoom),
                    {name: full[name] for name in listed[:-1]},
                )
            chosen = self.cut(source, "--zoom", "10-18", "--bbox", "-30.005,40.003,-30.001,40.007")
            corners = [
                (place_of(tile_at(-30.005, 40.007, z)), place_of(tile_at(-30.001, 40.003, z)))
                for z in range(10, 19)
            ]
            self.assertEqual(
                chosen,
                {
                    name: data
                    for name, data in full.items()
                    if any(
                        all(a <= b <= c for a, b, c in zip(low, place_of(name), high))
                        for low, high in corners
                    )
                },
            )

    def test_a_tile_list_as_people_save_it(self):
        name = tile_at(-30.002, 40.006, 15)
        z, x, y = place_of(name)
        for content in (
            f"\ufeff{name}\r\n\r\n".encode(),
            f"{name}\n{name}".encode("utf-16"),
            f"{name}.pbf".encode(),
            f"# changed\n {name} \n".encode(),
            f"Tiles\nX;Y;Z\n{x};{y};{z}\n".encode(),
            f"{z}.0 {x} {y}\n".encode(),
            f'z/x/y\n"{name}"\n'.encode(),
        ):
            (self.folder / "list.txt").write_bytes(content)
            self.assertEqual(list(self.cut(TOWN, "--tile-list", "list.txt")), [name], content)

    def test_nothing_to_cut_is_no_failure(self):
        for output in OUTPUTS:
            tiles = self.cut(TOWN, "--zoom", "5-6", "--where", "kind = 'none'", output=output)
            self.assertIn("none of the chosen tiles holds anything", self.messages)
            self.assertFalse(any(decoded(tiles).values()))


class Updates(TileTest):
    def maps(self):
        kept = ("LineString", [[10, 50], [10.2, 50.1]], {"id": 1, "properties": {"a": 1}})
        return (
            self.write_map([kept, ("Point", [12, 52], {"id": 2})], "before.geojson"),
            self.write_map(
                [kept, ("Point", [12.5, 52.5], {"id": 3, "properties": {"b": "x"}})], "after.geojson"
            ),
        )

    def test_an_update_gives_the_tiles_of_a_new_run(self):
        before, after = (f"map={path}" for path in self.maps())
        expected = self.cut(after, "--zoom", "4-11")
        names = [tile_at(*place, z) for z in range(4, 12) for place in ((12, 52), (12.5, 52.5))]
        old = self.cut(before, "--zoom", "4-11")
        (self.folder / "list.txt").write_text(
            "\n".join([*names, *(n for n in {*old, *expected} if old.get(n) != expected.get(n))])
        )
        for output in ("out.mbtiles", "out"):
            for choice in (["--tile-list", "list.txt"], ["--bbox", "11,51,13,53"], []):
                self.cut(before, "--zoom", "4-11", "--attribution", "us", output=output)
                self.assertEqual(
                    self.cut(after, "--zoom", "4-11", "--update", *choice, output=output), expected
                )
        self.assertNotIn(tile_at(12, 52, 11), expected)
        rows = dict(rows_of(self.folder / "out.mbtiles", "SELECT * FROM metadata"))
        self.assertEqual(
            (rows["attribution"], rows["bounds"]), ("us", "10.0000000,50.0000000,12.5000000,52.5000000")
        )
        self.assertEqual(
            json.loads(rows["json"])["vector_layers"][0]["fields"], {"a": "Number", "b": "String"}
        )

    def test_an_update_leaves_other_tiles_and_keeps_the_top_zoom(self):
        before, after = (f"map={path}" for path in self.maps())
        for output in ("out.mbtiles", "out"):
            expected = self.cut(before, "--zoom", "4-11", output=output)
            del expected[tile_at(12, 52, 10)]
            self.assertEqual(
                self.cut(after, "--zoom", "10", "--bbox", "12,52,12,52", "--update", output=output), expected
            )
            full = self.cut(TOWN, "--zoom", "0-10", output=output)
            self.assertEqual(self.cut(TOWN, "--zoom", "0-3", "--update", output=output), full)

    def test_what_cannot_be_updated_is_refused(self):
        update = ["tiles", TOWN, "--zoom", "12", "--update", "-o"]
        self.assertIn("no such tileset", self.mullion(*update, "none.mbtiles", status=1))
        self.assertIn("written whole", self.mullion(*update, "out.pmtiles", status=2))
        (self.folder / "text.mbtiles").write_text("not a database, though long enough to be taken for one")
        self.assertIn("text.mbtiles: can't update", self.mullion(*update, "text.mbtiles", status=1))
        self.cut(TOWN, "--zoom", "12", "-f", "geojson")
        self.assertIn('"geojson"', self.mullion(*update, "tiles", status=2))


class Failures(TileTest):
    def test_bad_usage_is_named(self):
        for arguments, cause in (
            ("-o t", "--zoom"),
            ("--zoom 3", "-o"),
            ("--zoom 5-3 -o t", "MIN-MAX"),
            ("--zoom 0-25 -o t", "0 to 24"),
            ("--zoom 3 -o t.zip", "FILE.pmtiles"),
            ("--zoom 3 -f geojson -o t.pmtiles", "folder"),
            ("--zoom 3 -f jpeg -o t", "mvt"),
            ("--zoom 3 --bbox 40,-130,41,-120 -o t", "longitude and latitude"),
            ("--zoom 3 --simplify x -o t", "--simplify"),
            ("--zoom 3 --fields nope -o t", "nope"),
            ("--zoom 3 --compression none -o t.mbtiles", "gzipped"),
        ):
            self.assertIn(cause, self.mullion("tiles", TOWN, *arguments.split(), status=2))
        self.assertIn(
            "--grid", self.mullion("tiles", TOWN.with_name("chip.gds"), "--zoom", 3, "-o", "t", status=2)
        )
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_a_bad_tile_is_named_by_its_line(self):
        for line, cause in (
            ("3/8/0", "no tile 3/8/0"),
            ("3/1", "Z/X/Y"),
            ("#N/A", "Z/X/Y"),
            ("3/1.5/1", "whole"),
            ("9/1/1", "outside --zoom"),
            ("99/1/1", "0 to 24"),
            ("3/-1/0", "no tile"),
        ):
            message = self.mullion(
                "tiles",
                TOWN,
                "--zoom",
                "0-5",
                "--tile-list",
                "-",
                "-o",
                "t",
                status=1,
                input=f"3/1/1\n\n{line}\n",
            )
            self.assertRegex(message, f"standard input.*line 3.*{cause}")

    def test_a_folder_with_other_files_is_not_replaced(self):
        self.cut(TOWN, "--zoom", "12")
        (self.folder / "tiles/notes.txt").write_text("mine")
        self.assertIn("notes.txt", self.mullion("tiles", TOWN, "--zoom", "12", "-o", "tiles", status=2))

    def test_a_folder_must_be_ours_and_hold_no_input(self):
        for name in ("3/1/1.geojson", "metadata.json"):
            path = self.folder / name[:1] / name
            path.parent.mkdir(parents=True)
            path.write_bytes(TOWN.read_bytes())
            for source, cause in ((TOWN, "would be lost"), (path, "remove the input")):
                self.assertIn(cause, self.mullion("tiles", source, "--zoom", 3, "-o", name[:1], status=2))

    def test_a_replaced_archive_keeps_its_mode_and_its_link(self):
        for kind in ("pmtiles", "mbtiles"):
            real, link = self.folder / f"real.{kind}", self.folder / f"link.{kind}"
            real.touch(0o600)
            link.symlink_to(real)
            self.assertEqual(self.cut(TOWN, "--zoom", 9, output=link.name), tiles_of(real))
            self.assertEqual((link.is_symlink(), real.stat().st_mode & 0o777), (True, 0o600))

    def test_too_many_tiles_are_refused_before_any_is_cut(self):
        source = self.write_map([("Polygon", [ring(-100, -40, 100, 40)])])
        self.assertIn(
            "400,000,000",
            self.mullion("tiles", source, "--zoom", "0-22", "-o", "t.pmtiles", status=2, timeout=60),
        )

    def test_a_full_disk_or_a_kill_leaves_earlier_output_whole(self):
        for output in OUTPUTS:
            self.cut(TOWN, "--zoom", "12-14", output=output)
            earlier = content_of(self.folder / output)
            arguments = ["tiles", TOWN, "--zoom", "0-24", "-o", output]
            message = self.mullion(
                *arguments,
                status=1,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000)),
            )
            self.assertIn(f"{output}: can't write", message)
            self.assertEqual(list(self.folder.glob(".*")), [])
            self.assertEqual(content_of(self.folder / output), earlier)
        for output in OUTPUTS:
            earlier = tiles_of(self.folder / output)
            with subprocess.Popen([MULLION, *arguments[:-1], output], cwd=self.folder) as process:
                time.sleep(0.2)
                process.kill()
            self.assertLess(process.returncode, 0)
            self.assertEqual(tiles_of(self.folder / output), earlier)
