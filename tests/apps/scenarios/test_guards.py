"""What the command must never do with files, however it is asked."""

import os
import resource
import shutil
import xml.etree.ElementTree as ElementTree

from running import SAMPLES
from scenario import EVERYWHERE, Scenario, files_in, roads


class Inputs(Scenario):
    def test_no_output_overwrites_one(self):
        self.write_map("a.geojson", roads(5, 0))
        for name in ("chip.def", "chip.lef", "chip.layers", "chip.gds"):
            shutil.copy(SAMPLES / name, self.folder)
        (self.folder / "sub").mkdir()
        for name, text in {"w.csv": "0,0,1,1", "p.csv": "0,0", "t.pmtiles": "0/0/0"}.items():
            (self.folder / name).write_text(text)
        for line in (
            f"query a.geojson {EVERYWHERE} -o sub/b.shp",
            f"query a.geojson {EVERYWHERE} -o table.csv",
            "build a.geojson -o a.mullion",
            "tiles a.geojson --zoom 3 --shard 0/1 -o shard.pmtiles",
            "tiles a.geojson --zoom 0 -f geojson -o tiles",
            "tiles chip.gds --grid 99,99 -o grid",
        ):
            self.mullion(*line.split())
        shutil.copy(self.folder / "sub/b.prj", self.folder / "table.prj")
        shutil.copy(self.folder / "sub/b.prj", self.folder / "sub/b.txt")
        for link, target in {"soft.geojson": "a.geojson", "soft.shp": "sub/b.shp", "also": "grid"}.items():
            (self.folder / link).symlink_to(target)
        os.link(self.folder / "a.geojson", self.folder / "hard.geojson")

        before = files_in(self.folder)
        for line in (
            *(f"query a.geojson {EVERYWHERE} -o {o}.geojson" for o in ("a", "soft", "hard", "sub/../a")),
            f"query roads=soft.geojson {EVERYWHERE} -o a.geojson",
            *(f"query sub/b.shp {EVERYWHERE} -o {o}" for o in ("sub/b.SHP", "soft.shp", "sub/b.dbf -f csv")),
            f"query table.csv {EVERYWHERE} -o table.shp",
            "query a.geojson --polygon sub/b.shp -o sub/b.prj -f csv",
            "query a.geojson --windows sub/b.cpg -o soft.shp",
            "query a.geojson --windows w.csv -o w.csv",
            "nearest a.geojson --points p.csv -o p.csv",
            "build a.mullion -o a.mullion",
            "build chip.def --lef chip.lef -o chip.lef",
            "render chip.gds --layer-map chip.layers -f png -o chip.layers",
            "tiles a.geojson --tile-list t.pmtiles -o t.pmtiles",
            "merge shard.pmtiles -o shard.pmtiles",
            "tiles tiles/0/0/0.geojson --zoom 0 -f geojson --update -o tiles",
            *(f"tiles grid/0_0.gds --grid 9,9 -o {o}" for o in ("grid", "also/", "new/../grid", ".")),
        ):
            self.assertIn("the input", self.messages(*line.split(), status=2), line)
        with open(self.folder / "a.geojson", "r+") as same:
            for words, stream in ((["-", "-o", "a.geojson"], "stdin"), (["a.geojson"], "stdout")):
                self.assertIn(
                    "the input", self.messages("query", EVERYWHERE, *words, status=2, **{stream: same})
                )
        self.assertTrue(files_in(self.folder) == before)

    def test_an_earlier_output_beside_one_is_replaced_with_its_companions(self):
        self.write_map("a.geojson", roads(5, 0))
        for name in ("a.shp", "a.gpkg"):
            self.mullion("query", "a.geojson", EVERYWHERE, "-o", name)
        before = files_in(self.folder).keys()
        for name, stale in (("a.shp", "a.qix"), ("a.gpkg", "a.gpkg-wal")):
            (self.folder / stale).write_text("stale")
            self.mullion("query", "a.geojson", EVERYWHERE, "-o", name)
        self.assertEqual(files_in(self.folder).keys(), before)


class Names(Scenario):
    def test_a_cell_or_layer_is_no_path(self):
        design = (
            (SAMPLES / "chip.def").read_text().replace("DESIGN chip", "DESIGN ../x").replace("met1", "../y")
        )
        library = (SAMPLES / "chip.lef").read_text().replace("met1", "../y")
        (self.folder / "chip.def").write_text(design)
        (self.folder / "chip.lef").write_text(library)
        self.write_map("a.json", roads(5, 0))
        self.mullion("query", "a.json", EVERYWHERE, "-o", "a.gpkg")
        deep = self.folder / "one" / "two"
        deep.mkdir(parents=True)
        chip = "../../chip.def --lef ../../chip.lef --top ../x --layer ../y"
        self.messages("build", "..=../../a.json", "-o", "map", cwd=deep)
        for line in (
            *(f"tiles {chip} --grid 99,99 -f {kind} -o {kind}" for kind in ("gds", "geojson", "png")),
            *(f"query {chip} --bbox 0,0,9,9 -o out.{kind}" for kind in ("gds", "shp", "gpkg", "fgb")),
            "tiles map --zoom 0 --name ../x -o web",
        ):
            self.messages(*line.split(), cwd=deep)
        self.assertEqual(
            sorted(files_in(self.folder / "one")),
            sorted(
                f"two/{name}"
                for name in ["map", "web/metadata.json", "web/0/0/0.pbf"]
                + [f"out.{kind}" for kind in "gds shp shx dbf cpg gpkg fgb".split()]
                + [
                    f"{kind}/{n}"
                    for kind in ("gds", "geojson", "png")
                    for n in (f"0_0.{kind}", f"0_-1.{kind}")
                ]
                + [f"{kind}/manifest.csv" for kind in ("gds", "geojson", "png")]
            ),
        )
        self.assertEqual(sorted(os.listdir(self.folder)), ["a.gpkg", "a.json", "chip.def", "chip.lef", "one"])

    def test_text_stays_text_in_svg_and_html(self):
        markup = "<script>alert('&amp;')\"]]><!--"
        self.write_map("a.json", roads(1, 0, **{"<b>": markup + "\0\x1b\ufffe"}))
        for flags, labels in (([], [markup]), (["--colour-by", "<b>"], ["<b>:", markup + "  \ufffd"])):
            picture = ElementTree.fromstring(self.mullion("render", f"{markup}=a.json", "-f", "svg", *flags))
            tags = {element.tag.partition("}")[2] for element in picture.iter()}
            self.assertLessEqual(tags, {"svg", "rect", "g", "path", "text", "image"})
            self.assertLessEqual(set(labels), {element.text for element in picture.iter()})
        self.serve(f"{markup}=a.json")
        self.assertNotIn(b"alert(", self.get("/", Accept="text/html").body)
        for path, status in (("/collections", 200), ("/count?layer=%3Cscript%3E", 400)):
            response = self.get(path, status=status, Accept="text/html")
            self.assertEqual(response.getheader("Content-Type"), "application/json")
            self.assertEqual(response.getheader("X-Content-Type-Options"), "nosniff")


def in_a_gigabyte():
    resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
    resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 20, 1 << 20))  # So no cutting may begin.


class TileLimits(Scenario):
    def test_too_many_are_refused_before_any_is_cut(self):
        def area(x, y, side):
            ring = [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]]
            return {"geometry": {"type": "Polygon", "coordinates": [ring]}}

        points = [
            {"geometry": {"type": "Point", "coordinates": [i % 200 - 100, i // 200 - 50]}}
            for i in range(20_000)
        ]
        lines = [
            {"geometry": {"type": "LineString", "coordinates": [[-90, y], [90, y + 9]]}} for y in range(30)
        ]
        for features, flags in (
            ([area(-100, -80, 160)], ["--zoom", "0-22"]),
            ([area(-100, -80, 160)], ["--zoom", "0-24", "--shard", "3/16"]),
            ([area(-100, -80, 160)], ["--zoom", "24", "--bbox", "1,1,1.5,1.5"]),
            ([*points, area(1.2, 1.2, 0.5)], ["--zoom", "0-24"]),
            (lines, ["--zoom", "0-24"]),
            (lines, ["--zoom", "0-24", "-f", "geojson"]),
        ):
            self.write_map("a.json", features)
            words = ["tiles", "a.json", *flags, "--threads", 2, "-o", "t" if "-f" in flags else "t.pmtiles"]
            self.assertIn("400,000,000 tiles", self.messages(*words, status=2, preexec_fn=in_a_gigabyte))
        words = ["tiles", SAMPLES / "chip.gds", "--grid", "0.001,0.001", "--threads", 2, "-o", "t"]
        self.assertIn("1,000,000 tiles", self.messages(*words, status=2, preexec_fn=in_a_gigabyte))

    def test_somewhat_fewer_are_begun(self):
        ring = [[1, 1], [1.3, 1], [1.3, 1.3], [1, 1.3], [1, 1]]  # 261,000,000 tiles.
        self.write_map("a.json", [{"geometry": {"type": "Polygon", "coordinates": [ring]}}])
        words = ["tiles", "a.json", "--zoom", "0-24", "--threads", 2, "-o", "t.pmtiles"]
        self.assertIn("File too large", self.messages(*words, status=1, preexec_fn=in_a_gigabyte))
