"""Pictures of layouts against the areas that KLayout finds in each pixel."""

import base64
import csv
import itertools
import unittest

import klayout.db as db
import numpy

from harness import DATA, DATASETS, PLAIN, SVG, PictureTest, pixels_of, texts_of

CHIP = DATASETS / "chip.gds"
SRAM = DATA / "layouts/gds/RM_IHPSG13_1P_8192x32_c4.gds"


def true_coverage(path, layer, left, bottom, pixel, side):
    """Lengths are in nanometres."""
    layout = db.Layout()
    layout.read(str(path))
    window = db.Box(left, bottom, left + side * pixel, bottom + side * pixel)
    shapes = layout.top_cell().begin_shapes_rec_touching(layout.layer(*layer), window)
    region = db.Region(shapes).merged()
    region.merged_semantics = False
    shares = numpy.zeros((side, side))
    for y in range(side):
        row = region & db.Region(db.Box(left, bottom + y * pixel, window.right, bottom + (y + 1) * pixel))
        for x in range(side):
            square = db.Box(left + x * pixel, window.bottom, left + (x + 1) * pixel, window.top)
            shares[side - 1 - y, x] = row.area(square) / pixel**2
    return shares


class LayoutTest(PictureTest):
    def compare(self, path, layer, left, bottom, pixel, side, most, mean):
        window = ",".join(str(nm / 1000) for nm in (left, bottom, left + side * pixel, bottom + side * pixel))
        found = self.coverage(path, "--layer", "%d/%d" % layer, "--bbox", window, "--size", side)
        expected = true_coverage(path, layer, left, bottom, pixel, side)
        self.assertGreater(expected.mean(), 0.02)
        self.assert_close(found, expected, most, mean)


class Layouts(LayoutTest):
    def test_a_close_up_has_the_true_areas(self):
        self.compare(CHIP, (69, 20), 10_003, 10_007, 23, 100, most=0.08, mean=0.002)

    def test_a_far_view_has_the_true_areas(self):
        self.compare(CHIP, (66, 20), 30_003, 1_007, 1013, 40, most=0.1, mean=0.02)

    def test_layers_are_stacked_in_order(self):
        layout = db.Layout()
        top = layout.create_cell("top")
        top.shapes(layout.layer(10, 0)).insert(db.Box(1000, 0, 3000, 1000))
        top.shapes(layout.layer(9, 0)).insert(db.Box(0, 0, 2000, 1000))
        layout.write(str(self.folder / "two.gds"))
        for side in (4, 400):  # From coverage, and as figures.
            pixels = self.png("two.gds", "--bbox", "0,0,4,1", "--size", side, "--bare", "--opacity", 0.5,
                              "--background", "#00ff00", "--colour", "9/0=#ff0000", "--colour", "10/0=0000ff")
            self.assert_close(pixels[:, 0, side // 8::side // 4].T,
                              [[0.5, 0.5, 0], [0.25, 0.25, 0.5], [0, 0.5, 0.5], [0, 1, 0]], 0.01)

    def test_a_condition_draws_what_the_layer_would(self):
        view = (CHIP, "--bbox", "0,0,40,40", "--size", 100)
        self.assert_close(self.coverage(*view, "--where", "layer = '70/20'"),
                          self.coverage(*view, "--layer", "70/20"), 0.01)

    def test_an_svg_has_each_shape_and_the_names_of_layers(self):
        source = (CHIP, "--layer-map", DATASETS / "chip.layers", "--layer", "met3,met4", "--bbox=1,1,31,31")
        svg = self.svg(*source)
        self.assertEqual(texts_of(svg), ["met3", "met4", "5 µm"])
        rings = sum(path.get("d").count("Z") for path in svg.find(SVG + "svg").iter(SVG + "path"))
        self.assertEqual(rings, int(self.mullion("query", *source, "--count").stdout))

    def test_colours_by_a_property(self):
        svg = self.svg(DATASETS / "chip.def", "--lef", DATASETS / "chip.lef", "--colour-by", "purpose")
        self.assertLessEqual({"purpose:", "wire", "via", "pin"}, set(texts_of(svg)))

    def test_grid_tiles_are_the_pieces_of_one_picture(self):
        self.mullion("tiles", CHIP, "--grid", "20,10", "-f", "png", "--size", 60, "-o", "grid/")
        self.mullion("tiles", CHIP, "--grid", "20,10", "-o", "clips/")
        tiles, clips = (list(csv.reader((self.folder / name / "manifest.csv").read_text().splitlines()))
                        for name in ("grid", "clips"))
        self.assertEqual(tiles, clips)
        pieces = numpy.block([[pixels_of(self.folder / f"grid/{x}_{y}.png")[3] for x in "01"] for y in "10"])
        self.assert_close(pieces, self.png(CHIP, "--bbox", "0,0,40,20", "--size", 120, *PLAIN)[3], 0.005)

    def test_threads_change_nothing(self):
        one, four = (self.mullion("render", CHIP, "--size", 700, "-f", "png", "--threads", n) for n in (1, 4))
        self.assertEqual(one.stdout, four.stdout)


@unittest.skipUnless(SRAM.exists(), f"no real data in {DATA}")
class RealChips(LayoutTest):
    def test_the_sram_from_afar_has_nearly_the_true_areas(self):
        for layer, corner in itertools.product(((1, 0), (10, 0)), ((700_003, 20_007), (300_003, 200_007))):
            with self.subTest(layer=layer, corner=corner):
                self.compare(SRAM, layer, *corner, 970, 40, most=0.15, mean=0.03)

    def test_an_svg_of_the_sram_holds_its_pixels(self):
        svg = self.svg(SRAM, "--size", 400, *PLAIN)
        self.assertEqual(list(svg.iter(SVG + "path")), [])
        address = next(svg.iter(SVG + "image")).get("{http://www.w3.org/1999/xlink}href")
        self.assertEqual(base64.b64decode(address.removeprefix("data:image/png;base64,"), validate=True),
                         self.mullion("render", SRAM, "--size", 400, *PLAIN, "-f", "png").stdout)
