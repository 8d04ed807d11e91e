"""Several saved indexes, opened as one, against the files that they were built from."""

import json
import shutil
import unittest

from running import CHIP, DATA
from scenario import EVERYWHERE, Scenario, roads

WINDOW = "--bbox=10.02,50.02,10.06,50.07"
QUESTIONS = (
    ["info", "--json"],
    ["query", EVERYWHERE],
    ["query", WINDOW, "-f", "ids"],
    ["query", WINDOW, "--count"],
    ["query", WINDOW, "--segments", "--count"],
    ["query", "--polygon", "POLYGON ((10 50, 10.1 50, 10 50.1, 10 50))", "--clip", "-f", "csv"],
    ["nearest", "--point=10.05,50.05", "-k", 25],
    ["render", "-f", "svg", "--size", 200],
)


class PartsTest(Scenario):
    def shards(self, count, *source, stem="part"):
        names = [f"{stem}-{i}.mullion" for i in range(count)]
        for i, name in enumerate(names):
            self.mullion("build", *source, "--shard", f"{i}/{count}", "-o", name)
        return names

    def answers(self, source, questions=QUESTIONS):
        self.mullion("tiles", *source, "--zoom", "9-12", "-o", "t.pmtiles")
        answers = [self.mullion(command, *source, *flags) for command, *flags in questions]
        return [*answers, (self.folder / "t.pmtiles").read_bytes()]

    def assert_same(self, parts, source, questions=QUESTIONS):
        pairs = zip([*questions, "tiles"], self.answers(parts, questions), self.answers(source, questions))
        for question, given, expected in pairs:
            self.assertTrue(given == expected, (question, parts, given[:300], expected[:300]))


class Parts(PartsTest):
    def setUp(self):
        super().setUp()
        for seed, name in enumerate("abc"):
            self.write_map(f"{name}.json", roads(100 + 50 * seed, seed))
        for seed, name in enumerate("rs"):
            self.write_map(f"{name}.json", roads(40, 10 + seed, depth=3))

    def built(self, name, *source):
        self.mullion("build", *source, "-o", f"{name}.mullion")
        return f"{name}.mullion"

    def served(self, source):
        self.serve(*source)
        layer = self.json("/collections")["collections"][0]["id"]
        paths = [f"/collections/{layer}/items{tail}" for tail in ("?limit=90&offset=200", "/7", "/260")]
        bodies = [self.get(path).body.replace(self.url.encode(), b"") for path in paths]
        return [{**json.loads(body), "timeStamp": None} for body in bodies], self.get("/tiles/0/0/0.pbf").body

    def test_shards_in_any_order_answer_as_their_source(self):
        for kind in ("csv", "gpkg", "shp"):
            self.mullion("query", "c.json", EVERYWHERE, "-o", f"c.{kind}")
        for count, source, questions in (
            (12, ["a.json"], QUESTIONS),
            (3, ["a.json", "r.json", "b.json", "c.json", "wet=s.json"], QUESTIONS),
            (1, ["a.json"], QUESTIONS[:2]),
            (3, ["c.csv"], QUESTIONS[:2]),
            (2, ["c.gpkg", "c.shp"], QUESTIONS[:2]),
        ):
            self.assert_same(sorted(self.shards(count, *source), reverse=True), source, questions)
        source = ["a.json", "b.json", "c.json"]
        self.assertEqual(self.served(self.shards(4, *source)), self.served(source))

    def test_shards_are_even_sound_and_can_be_joined(self):
        parts = self.shards(3, "c.json", "--where", "lanes > 0", "--fields", "name")
        self.assertEqual(self.messages("verify", *parts), "")
        for part in parts:
            self.assertAlmostEqual(int(self.mullion("query", part, EVERYWHERE, "--count")), 50, delta=5)
        whole = self.built("whole", "c.json", "--where", "lanes > 0", "--fields", "name")
        self.assert_same([self.built("joined", *parts)], [whole], QUESTIONS[:2])

    def test_a_missing_or_foreign_shard_is_refused(self):
        a, b, c = self.shards(3, "a.json")
        self.assertRegex(self.messages("info", a, c, status=1), "missing.*: 1/3")
        self.assertIn("only shard 1/3", self.messages("info", b))
        other = self.shards(3, "a.json", "--where", "lanes = 1", stem="other")[1]
        self.assertRegex(self.messages("info", a, other, c, status=1), "other flags: 1/3")
        self.assertEqual(self.messages("info", a, self.built("again", b), c), "")
        (self.folder / "a.json").write_text((self.folder / "a.json").read_text().replace("0.99", "0.98"))
        self.messages("info", a, self.shards(3, "a.json", stem="other")[1], c, status=1)
        for source, cause in (([a], "saved index"), (CHIP, "layout")):
            self.assertIn(cause, self.messages("build", *source, "--shard", "0/2", "-o", "x", status=2))

    def test_indexes_of_groups_of_files_answer_as_those_files(self):
        for groups in (
            [["a.json", "r.json"], ["b.json", "s.json"], ["c.json"]],
            [["main=a.json"], ["b.json"], ["side=c.json"]],
        ):
            parts = [self.built(i, *group) for i, group in enumerate(groups)]
            self.assert_same(parts, sum(groups, []))

    def test_a_feature_of_one_file_counts_once(self):
        source = ["a.json", "b.json", "c.json"]
        parts = [self.built("ab", "a.json", "b.json"), self.built("bc", "./b.json", "c.json")]
        self.assert_same(parts, source)
        self.assertIn("left out 150 features", self.messages("info", *parts))
        self.assertEqual(self.served(parts), self.served(source))
        self.assert_same([self.built("abc", *parts)], source, QUESTIONS[:3])

        shards = self.shards(2, "a.json")
        shutil.copy(self.folder / shards[0], self.folder / "copy.mullion")
        for given in (["a.json", "./a.json"], [*shards, "copy.mullion"], [*shards, "a.json"]):
            self.assert_same(given, ["a.json"], QUESTIONS[:4])

        few = self.built("few", "a.json", "--where", "lanes < 3")
        many = self.built("many", "a.json", "--where", "lanes > 0")
        ids = self.mullion("query", few, many, EVERYWHERE, "-f", "ids").split()
        self.assertEqual(list(map(int, ids)), sorted(range(100), key=lambda i: i % 4 == 3))
        self.serve(few, many)
        page = self.json("/collections/a/items?offset=80&limit=3")["features"]
        self.assertEqual([feature["id"] for feature in page], [23, 27, 31])

    def test_equal_features_of_other_files_or_layers_all_count(self):
        shutil.copy(self.folder / "a.json", self.folder / "copy.json")
        self.write_map("twice.json", [{**road, "id": 1} for road in roads(50, 0)] * 2)
        for source, count in (
            ([self.built("a", "a.json"), self.built("copy", "copy.json")], 200),
            (["x=a.json", "y=a.json"], 200),
            ([self.built("twice", "twice.json"), "twice.json"], 100),
        ):
            self.assertEqual(int(self.mullion("query", *source, EVERYWHERE, "--count")), count)

    def test_merge_notices_a_change_in_a_file_beside_a_saved_index(self):
        source = [self.built("a", "a.json"), "b.json", "--zoom", "9-12"]
        self.mullion("tiles", *source, "--shard", "0/2", "-o", "0.pmtiles")
        self.write_map("b.json", roads(150, 99))
        self.mullion("tiles", *source, "--shard", "1/2", "-o", "1.pmtiles")
        message = self.messages("merge", "0.pmtiles", "1.pmtiles", "-o", "all.pmtiles", status=1)
        self.assertIn("another source", message)


@unittest.skipUnless((DATA / "roads").exists(), f"no real data in {DATA}")
class RealParts(PartsTest):
    def test_layers_that_arrive_interleaved_keep_their_order(self):
        source = DATA / "roads" / "monaco.osm.pbf"
        self.assert_same(self.shards(3, source), [source], QUESTIONS[:2])
