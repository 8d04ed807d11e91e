"""Shards, and merging them."""

import shutil

from harness import TOWN, TileTest, tiles_of


class Shards(TileTest):
    def shards(self, count, *arguments, source=TOWN, name="part{}.pmtiles"):
        names = [name.format(i) for i in range(count)]
        for i, own in enumerate(names):
            self.mullion("tiles", source, *arguments, "--shard", f"{i}/{count}", "-o", own)
        return names

    def test_merged_shards_are_the_archive_of_one_run(self):
        self.mullion("build", TOWN, "-o", "town.mullion")
        self.mullion("query", TOWN, "--bbox=-31,39,-29,41", "--to-crs", "EPSG:32626", "-o", "utm.gpkg")
        for count, source, name, choice in (
            (1, TOWN, "{}.pmtiles", "--zoom 0-16"),
            (5, "town.mullion", "{}.pmtiles", "--zoom 0-19"),
            (3, "utm.gpkg", "{}.mbtiles", "--zoom 9-18 --bbox -30.005,40.003,-30.001,40.007"),
            (7, TOWN, "{}.pmtiles", "--zoom 3-4"),
        ):
            shards = self.shards(count, *choice.split(), source=source, name=name)
            for kind in ("pmtiles", "mbtiles"):
                self.mullion("tiles", source, *choice.split(), "-o", f"whole.{kind}")
                self.mullion("merge", *reversed(shards), "-o", f"merged.{kind}")
                self.assertEqual(
                    (self.folder / f"merged.{kind}").read_bytes(),
                    (self.folder / f"whole.{kind}").read_bytes(),
                )

    def test_shards_have_about_as_much_each(self):
        shards = self.shards(4, "--zoom", "0-20", name="{}.mbtiles")
        sizes = [sum(map(len, tiles_of(self.folder / name).values())) for name in shards]
        self.assertLess(max(sizes), 1.5 * sum(sizes) / 4)

    def assert_refused(self, shards, cause):
        (self.folder / "out.pmtiles").write_text("earlier")
        self.assertIn(cause, self.mullion("merge", *shards, "-o", "out.pmtiles", status=1))
        self.assertEqual((self.folder / "out.pmtiles").read_text(), "earlier")

    def test_a_missing_repeated_or_mismatched_shard_is_refused(self):
        a, b, c = self.shards(3, "--zoom", "0-16")
        self.assert_refused([a, c], "missing: 1/3")
        shutil.copy(self.folder / b, self.folder / "copy.pmtiles")
        self.assert_refused([a, b, c, "copy.pmtiles"], "1/3 is there twice")
        (self.folder / "town.geojson").write_text(
            TOWN.read_text().replace("Harbour Street", "Harbour Avenue")
        )
        for source, flags, cause in (
            (TOWN, "--zoom 0-16 --shard 1/4", "one of 4"),
            (TOWN, "--zoom 0-15 --shard 1/3", "other flags"),
            (TOWN, "--zoom 0-16 --shard 1/3 --buffer 1", "other flags"),
            (TOWN, "--zoom 0-16", "no shard"),
            ("town.geojson", "--zoom 0-16 --shard 1/3", "another source"),
        ):
            self.mullion("tiles", source, *flags.split(), "-o", "other.pmtiles")
            self.assert_refused([a, "other.pmtiles", c], cause)
        self.assert_refused([TOWN], "neither PMTiles nor MBTiles")

    def test_a_damaged_shard_is_refused(self):
        a, b = self.shards(2, "--zoom", "0-16")
        whole = (self.folder / b).read_bytes()
        for content in (
            whole[:50],
            whole[:-1],
            *(
                whole[:at] + bytes([whole[at] ^ 64]) + whole[at + 1:]
                for at in (9, 17, 58, 150, len(whole) - 9)
            ),
        ):
            (self.folder / b).write_bytes(content)
            self.assert_refused([a, b], b)

    def test_bad_usage(self):
        for flags in ("--shard 2/2 -o t.pmtiles", "--shard 1 -o t.pmtiles", "--shard 0/2 -o t/"):
            self.assertIn("--shard", self.mullion("tiles", TOWN, "--zoom", 3, *flags.split(), status=2))
