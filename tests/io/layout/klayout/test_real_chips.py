"""Every real layout: windows, totals, clips and densities against KLayout."""

import collections
import json
import os
import subprocess

from harness import DATA, GEOMETRY, Chip, Comparison, db, mullion, needs_data, read_with_klayout, rows_of

LAYOUTS = DATA / "layouts"
SRAM = LAYOUTS / "gds/RM_IHPSG13_1P_8192x32_c4.gds"
EXTRA_LEFS = {
    "caravel_clocking": ["sky130_ef_sc_hd__decap_12.lef"],
    "gcd_fill": [],
    "mgmt_protect": ["mprj_logic_high.lef", "mprj2_logic_high.lef", "mgmt_protect_hv.lef"],
}


def design(name):
    lefs = ["sky130hd.tlef", "sky130_fd_sc_hd_merged.lef", *EXTRA_LEFS[name]]
    return Chip(LAYOUTS / f"def/{name}.def", [LAYOUTS / "def" / lef for lef in lefs])


def klayout_clip(chip, window):
    clipped = chip.layout.cell(chip.layout.clip(chip.top.cell_index(), window))
    regions = collections.defaultdict(db.Region)
    for index, name in chip.layer_names.items():
        regions[name].insert(clipped.begin_shapes_rec(index))
    return regions


class RealChips(Comparison):
    def check(self, chip):
        windows = chip.windows(1000)
        self.assertGreater(self.assert_same_hits(chip, windows), 2000)
        self.assert_same_hits(chip, windows[:50], depth=1)
        self.check_totals(chip)
        busiest = sorted(zip(chip.our_counts(windows), range(len(windows))))[-4:]
        for window in (windows[i].enlarged(500, 500) for _, i in busiest):
            expected = klayout_clip(chip, window)
            self.check_clip(chip, window, expected)
            self.check_density(chip, window, expected)

    def check_totals(self, chip):
        theirs = collections.Counter()
        for index, name in chip.layer_names.items():
            shapes = chip.top.begin_shapes_rec(index)
            shapes.shape_flags = GEOMETRY
            theirs[name] += db.Region(shapes).count()
        info = json.loads(mullion("info", *chip.source, "--json").stdout)
        self.assertEqual(+collections.Counter({layer["name"]: layer["shapes"] for layer in info["layers"]}), +theirs)

    def check_clip(self, chip, window, expected):
        arguments = []
        numbers = {name: f"{number}/0" for number, name in enumerate(sorted(expected))}
        if chip.is_def:
            (self.folder / "layers.txt").write_text("".join(f"{name} {numbers[name]}\n" for name in numbers))
            arguments = ["--layer-map", self.folder / "layers.txt"]
            expected = collections.defaultdict(db.Region, {numbers[name]: expected[name] for name in expected})
        path = self.folder / "clip.gds"
        mullion("query", *chip.source, "--bbox=" + chip.micrometres(window), "--clip", "-o", path, *arguments)
        clip = Chip(path, layout=read_with_klayout(path))
        self.assertEqual(clip.unit, chip.unit)
        self.assert_same_areas(clip.regions(), expected, slack=1)

    def check_density(self, chip, window, expected):
        arguments = ["--layer", ",".join(sorted({name for name in expected if not expected[name].is_empty()}))]
        blocked = {chip.layer_names[i] for i in chip.layer_names if chip.layout.get_info(i).name.endswith(".BLK")}
        for row in rows_of(chip.ask([window], "--density", *arguments)):
            region = expected[row["layer"]]
            if row["layer"] not in blocked:
                # KLayout rounds cuts and crossings onto the grid.
                slack = region.non_rectilinear().perimeter() / window.area()
                self.assertAlmostEqual(float(row["share"]), region.area() / window.area(), delta=slack + 1e-12)


@needs_data
class Gds(RealChips):
    def test_every_file(self):
        paths = sorted((LAYOUTS / "gds").iterdir())
        self.assertGreaterEqual(len(paths), 6)
        for path in paths:
            with self.subTest(path.name):
                self.check(Chip(path))

    def test_the_large_sram_needs_little_memory(self):
        command = [os.environ["MULLION"], "query", SRAM, "--bbox", "0,0,760,300", "--count"]
        measured = subprocess.run(["/usr/bin/time", "-f", "%M", *command], capture_output=True, text=True, check=True)
        self.assertGreater(int(measured.stdout), 5_000_000)
        self.assertLess(int(measured.stderr), 200 * 1024)


@needs_data
class Oasis(RealChips):
    def test_every_file(self):
        paths = sorted((LAYOUTS / "oas").iterdir())
        self.assertGreaterEqual(len(paths), 3)
        for path in paths:
            with self.subTest(path.name):
                self.check(Chip(path))


@needs_data
class Def(RealChips):
    def test_every_file(self):
        for name in EXTRA_LEFS:
            with self.subTest(name):
                chip = design(name)
                self.assert_same_areas(self.regions_by_way_of_gds(chip), chip.regions())
                self.check(chip)

    def test_a_design_covers_what_its_gds_does(self):
        ours = design("caravel_clocking").our_regions("--layer", "met2,met3,met4")
        gds = Chip(LAYOUTS / "gds/caravel_clocking.gds.gz").regions()
        self.assert_same_areas(ours, {"met2": gds["69/20"], "met3": gds["70/20"], "met4": gds["71/20"]})

    def regions_by_way_of_gds(self, chip):
        """Far quicker than reading a million shapes in Python."""
        names = [layer["name"] for layer in json.loads(mullion("info", *chip.source, "--json").stdout)["layers"]]
        (self.folder / "layers.txt").write_text("".join(f"{name} {i}/0\n" for i, name in enumerate(names)))
        path = self.folder / "all.gds"
        mullion("query", *chip.source, "--bbox=-1e6,-1e6,1e6,1e6", "--layer-map", self.folder / "layers.txt", "-o", path)
        regions = Chip(path).regions()
        return collections.defaultdict(db.Region, {name: regions[f"{i}/0"] for i, name in enumerate(names)})
