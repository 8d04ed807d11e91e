"""The small samples of each format, and random layouts that KLayout writes, against KLayout."""

import itertools
import json
import random

from harness import DATA, EVERYWHERE, Chip, Comparison, db, mullion, needs_data, read_with_klayout, rows_of

SAMPLES = DATA / "formats/layout"


@needs_data
class Samples(Comparison):
    def test_gds_and_oasis(self):
        paths = sorted(p for p in SAMPLES.rglob("*") if p.suffix in (".gds", ".oas") and p.stem != "t2.3")
        self.assertGreater(len(paths), 35)
        for path in paths:
            with self.subTest(path.name):
                layout = read_with_klayout(path)
                info = json.loads(mullion("info", path, "--json").stdout)
                self.assertEqual(info["top_cells"], sorted(cell.name for cell in layout.top_cells()))
                for top in layout.top_cells():
                    chip = Chip(path, layout=layout, top=top)
                    if self.assert_same_hits(chip, [EVERYWHERE]) != [0]:
                        self.assert_same_hits(chip, chip.windows(30))

    def test_the_invalid_one_is_refused(self):
        result = mullion("info", SAMPLES / "klayout/oasis/t2.3.oas", check=False)
        self.assertEqual(result.returncode, 1)
        self.assertIn("CELLNAME records with and without reference numbers are mixed", result.stderr)

    def test_lef_and_def(self):
        folders = sorted((SAMPLES / "klayout/lefdef").iterdir())
        self.assertGreaterEqual(len(folders), 10)
        for folder in folders:
            with self.subTest(folder.name):
                # That one's expected result has only what its layer map lists.
                result = next(folder.glob("au.oas*"))
                expected = None if folder.name == "viasize" else read_with_klayout(result)
                chip = Chip(next(folder.glob("*.def")), list(folder.glob("*.lef")), layout=expected)
                theirs = chip.regions()
                theirs.pop("OUTLINE", None)
                self.assert_same_areas(chip.our_regions(), theirs)


class Sketch:
    """Draws a hierarchy of all that the formats can hold, on a small grid so that ties are frequent."""

    def __init__(self, seed, odd_widths):
        self.random = random.Random(seed)
        self.odd_widths = odd_widths
        self.layout = db.Layout()
        layers = [self.layout.layer(1, 0), self.layout.layer(300, 7)]
        cells = []
        for number in range(4):
            cell = self.layout.create_cell(f"cell{number}")
            for _ in range(12):
                shape, shapes = self.shape(), cell.shapes(self.random.choice(layers))
                for offset in self.offsets():
                    shapes.insert(shape.moved(offset))
            for child in cells[-2:] * 2:
                cell.insert(self.instance(child))
            cells.append(cell)

    def vector(self, reach):
        return db.Vector(self.random.randint(-reach, reach), self.random.randint(-reach, reach))

    def offsets(self):
        step = self.random.choice([db.Vector(90, 0), db.Vector(0, 70), self.vector(99)])
        return self.random.choice([[db.Vector()], [db.Vector()], [step * i for i in range(4)],
                                   [step * i for i in (0, 1, 3, 7, 8)],
                                   [self.vector(500) for _ in range(11)]])

    def points(self, count):
        points = [db.Point() + self.vector(300)]
        while len(points) < count:
            octagonal = [db.Vector(x, y) for x, y in ((1, 0), (0, 1), (1, 1), (1, -1))]
            direction = self.random.choice([*octagonal, self.vector(3)])
            points.append(points[-1] + direction * self.random.randint(-40, 40))
        return points

    def shape(self):
        kind = self.random.randrange(5)
        width = 2 * self.random.randint(1, 20)
        if kind == 0:
            return db.Box(*self.points(2)).enlarged(1, 1)
        if kind == 1:
            a, b, c = self.points(3)
            return db.Polygon([a, b + db.Vector(0, 200), c + db.Vector(200, 0)])
        if kind == 2:
            return db.Path(self.points(self.random.randint(1, 4)), width, width // 2, width // 2, True)
        return db.Path(self.points(self.random.randint(2, 7)),
                       width + self.random.randint(0, self.odd_widths),
                       self.random.randint(-3, 20), self.random.choice([0, width // 2]))

    def instance(self, cell):
        angle = self.random.choice([0, 90, 180, 270, 0, 90, 30, 45, 123.4, -60])
        magnification = self.random.choice([1, 1, 1, 0.5, 2, 1.5, 0.37])
        placement = db.ICplxTrans(magnification, angle, self.random.random() < 0.5, self.vector(900))
        if self.random.random() < 0.6:
            return db.CellInstArray(cell.cell_index(), placement)
        return db.CellInstArray(cell.cell_index(), placement, self.vector(200) + db.Vector(400, 0),
                                self.vector(200) + db.Vector(0, 400), self.random.randint(1, 2), 2)


class RandomLayouts(Comparison):
    def check(self, suffix, odd_widths):
        for seed in range(10):
            with self.subTest(seed):
                options = db.SaveLayoutOptions()
                options.format = {"gds": "GDS2", "oas": "OASIS"}[suffix]
                options.oasis_compression_level = seed
                options.oasis_write_cblocks = seed % 2 == 0
                options.oasis_strict_mode = seed % 3 == 0
                path = self.folder / f"random.{suffix}"
                Sketch(seed, odd_widths).layout.write(str(path), options)
                chip = Chip(path)
                self.assertGreater(sum(self.assert_same_hits(chip, [EVERYWHERE, *chip.windows(100)])), 1000)
                if seed < 2:
                    self.assert_tiles_make_up(chip, 700)
                    self.check_polygon_clip(chip)

    def check_polygon_clip(self, chip):
        """Its many small holes fall within shapes."""
        corners = [(-900, -700), (1100, -900), (300, 200), (900, 1000), (-800, 900)]
        window = db.Polygon([db.Point(x, y) for x, y in corners])
        for x, y in itertools.product(range(-700, 200, 100), range(-600, 800, 100)):
            window.insert_hole(db.Box(x, y, x + 9, y + 7))
        expected = {layer: region & db.Region(window) for layer, region in chip.regions().items()}
        mullion(*chip.question(window), "--clip", "-o", self.folder / "clip.gds")
        self.assert_same_areas(Chip(self.folder / "clip.gds").regions(), expected, slack=1)
        rows = rows_of(mullion(*chip.question(window), "--density").stdout)
        shares = {row["layer"]: float(row["share"]) for row in rows}
        for layer, region in expected.items():
            # KLayout's roundings onto the grid mostly cancel out.
            slack = region.perimeter() / 10
            self.assertAlmostEqual(shares[layer] * window.area(), region.area(), delta=slack)

    def test_gds(self):
        self.check("gds", odd_widths=True)

    def test_oasis(self):
        self.check("oas", odd_widths=False)

    def test_a_polygon_too_long_for_gds_is_written_in_parts(self):
        layout = db.Layout()
        disc = db.Region(db.Polygon.ellipse(db.Box(0, 0, 10**7, 10**7), 9000))
        ring = disc - db.Region(db.Box(4 * 10**6, 10**6, 6 * 10**6, 2 * 10**6))
        layout.create_cell("top").shapes(layout.layer(1, 0)).insert(ring)
        layout.write(str(self.folder / "ring.oas"))
        window = db.Box(1000, 1000, 9999000, 9999000)
        Chip(self.folder / "ring.oas").ask([window], "--clip", "-o", self.folder / "ring.gds")
        written = Chip(self.folder / "ring.gds")
        self.assertLess(max(polygon.num_points() for _, polygon in written.polygons()), 4095)
        self.assert_same_areas(written.regions(), {"1/0": ring & db.Region(window)}, slack=1)
