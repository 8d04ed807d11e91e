"""Every command that writes, killed or out of room: the output is the earlier one or the new, and whole."""

import ctypes
import os
import random
import resource
import shutil
import signal
import sqlite3
import subprocess
import time
from contextlib import closing, suppress
from pathlib import Path

from running import MULLION, SAMPLES
from scenario import EVERYWHERE, Scenario, files_in, roads

os.environ["OGR_CURRENT_DATE"] = "2000-01-01T00:00:00.000Z"  # For a GeoPackage.

# Each runs in the output's folder, first with "old" and then with "new" for the braces.
JOBS = [
    *(f"query ../{{}}.mullion {EVERYWHERE} -o out.{kind}" for kind in "geojson csv shp gpkg fgb".split()),
    "query ../{}.chip --bbox=0,0,99,99 -o out.gds",
    "nearest ../{}.mullion --point=10,50 -k 2000 -o out.geojsonl",
    "build ../{}.mullion -o out.mullion",
    *(f"tiles ../{{}}.mullion --zoom 8-14 -o {name}" for name in ("out.pmtiles", "out.mbtiles", "out")),
    *(f"tiles ../{{}}.mullion --zoom 8-14 --update -o {name}" for name in ("out.mbtiles", "out")),
    "tiles ../{}.chip --grid 20,20 -o out",
    *(f"merge ../{{0}}-0.pmtiles ../{{0}}-1.pmtiles -o out.{kind}" for kind in ("pmtiles", "mbtiles")),
    *(f"render ../{{}}.mullion --size 500 -o out.{kind}" for kind in ("png", "svg")),
]


def content_of(folder):
    """Without the hidden files that a kill may leave, and as a reader of each format sees it."""
    tiles = {}
    for path in folder.glob("*.mbtiles"):
        with closing(sqlite3.connect(path)) as database:  # This takes back a transaction that was cut short.
            tiles[path.name] = [sorted(database.execute(f"SELECT * FROM {t}")) for t in ("tiles", "metadata")]
    files = {
        name: data for name, data in files_in(folder).items() if name[0] != "." and "-journal" not in name
    }
    return {**{name: data[4:] if name.endswith(".dbf") else data for name, data in files.items()}, **tiles}


class WritingTest(Scenario):
    def setUp(self):
        super().setUp()
        self.numbers = random.Random(1)
        self.out = self.folder / "out"
        self.out.mkdir()
        far = {"geometry": {"type": "LineString", "coordinates": [[11, 51], [11.1, 51]]}}
        for age, features, layers in (("old", [*roads(300, 1), far], "68/20"), ("new", roads(2000, 2), "*")):
            self.write_map("roads.json", features)
            self.mullion("build", "roads.json", "-o", f"{age}.mullion")
            self.mullion("build", SAMPLES / "chip.gds", "--layer", layers, "-o", f"{age}.chip")
            for i in (0, 1):
                self.mullion(
                    "tiles", "roads.json", "--zoom=8-14", f"--shard={i}/2", "-o", f"{age}-{i}.pmtiles"
                )

    def clear(self):
        for path in self.out.iterdir():
            shutil.rmtree(path) if path.is_dir() else path.unlink()

    def restore(self):
        self.clear()
        shutil.copytree(self.folder / "kept", self.out, dirs_exist_ok=True)

    def for_each_job(self, check):
        for job in JOBS:
            with self.subTest(job):
                self.clear()
                self.messages(*job.format("old").replace("--update", "").split(), cwd=self.out)
                self.earlier = content_of(self.out)
                shutil.rmtree(self.folder / "kept", ignore_errors=True)
                shutil.copytree(self.out, self.folder / "kept")
                self.words = job.format("new").split()
                start = time.monotonic()
                self.messages(*self.words, cwd=self.out)
                self.seconds = time.monotonic() - start
                self.new = content_of(self.out)
                self.assertTrue(self.new != self.earlier)
                check([len(data) for data in files_in(self.out).values()])

    def fails_cleanly(self, **options):
        """Returns whether the run failed."""
        result = subprocess.run(
            [MULLION, *self.words], cwd=self.out, capture_output=True, text=True, **options
        )
        self.assertIn(result.returncode, (0, 1), result.stderr)
        self.assertTrue(content_of(self.out) == (self.earlier if result.returncode else self.new), result)
        self.assertEqual(list(self.out.glob(".*")), [])
        if result.returncode:
            self.assertRegex(result.stderr, "mullion: out.*: can't (write|update)")
        return result.returncode == 1


def bytes_written_by(process):
    with suppress(OSError):
        return int(Path(f"/proc/{process.pid}/io").read_text().split()[3])
    return float("inf")


class Kills(WritingTest):
    def test_at_any_moment(self):
        self.kills = 0
        self.for_each_job(self.kill_repeatedly)
        self.assertGreater(self.kills, len(JOBS))

    def kill_repeatedly(self, sizes):
        for trial in range(6):
            self.restore()
            share = self.numbers.random()
            with subprocess.Popen(
                [MULLION, *self.words], cwd=self.out, stderr=subprocess.PIPE, start_new_session=True
            ) as process:
                if trial % 2:
                    time.sleep(share * self.seconds)
                while trial % 2 == 0 and process.poll() is None:
                    if bytes_written_by(process) > share * sum(sizes):
                        break
                if process.poll() is None:
                    os.killpg(process.pid, signal.SIGKILL if trial < 4 else signal.SIGTERM)
                process.communicate()
            self.assertLessEqual(process.returncode, 0)
            self.kills += process.returncode < 0
            allowed = [self.new, self.earlier] if process.returncode else [self.new]
            self.assertTrue(content_of(self.out) in allowed, (trial, share))


class SizeLimits(WritingTest):
    def test_of_files(self):
        self.for_each_job(self.limit_repeatedly)

    def limit_repeatedly(self, sizes):
        for limit in (0, self.numbers.randrange(max(sizes)), max(sizes) - 1):
            self.restore()
            limits = (resource.RLIMIT_FSIZE, (limit, limit))
            self.assertTrue(self.fails_cleanly(preexec_fn=lambda: resource.setrlimit(*limits)), limit)

    def test_a_full_standard_output(self):
        for line in (
            "--help",
            "info new.mullion",
            "verify new.mullion",
            "serve new.mullion --port 0",
            "render new.mullion -f png",
            "nearest new.mullion --point=10,50",
            "query new.chip --bbox=0,0,9,9 --density",
            f"query new.mullion {EVERYWHERE}",
            f"query new.mullion {EVERYWHERE} --count",
            f"query new.mullion {EVERYWHERE} -o /dev/full",
        ):
            with open("/dev/full", "w") as full:
                self.assertIn(
                    "No space left", self.messages(*line.split(), status=1, stdout=full, timeout=60)
                )


class FullDisk(WritingTest):
    PAGE = resource.getpagesize()

    def test_at_any_point(self):
        # In a namespace of its own, the mount is gone with this process.
        new_mount_namespace = 0x20000
        can_mount = ctypes.CDLL(None).unshare(new_mount_namespace) == 0 and not (
            subprocess.call(["mount", "--make-rprivate", "/"])
            or subprocess.call(["mount", "-t", "tmpfs", "-o", "size=16m", "tmpfs", self.out])
        )
        if not can_mount:
            self.skipTest("no right to mount a small disk")
        self.addCleanup(subprocess.call, ["umount", self.out])
        self.for_each_job(self.fill_repeatedly)

    def fails_with_room_for(self, pages):
        self.restore()
        with open(self.out / "filler", "wb") as filler:
            os.unlink(filler.name)
            os.posix_fallocate(filler.fileno(), 0, shutil.disk_usage(self.out).free - pages * self.PAGE)
            return self.fails_cleanly()

    def fill_repeatedly(self, sizes):
        """Closes in on the least room that is enough, as a failure of the last write is easily missed."""
        too_few, enough = 0, 3 * sum(size // self.PAGE + 1 for size in sizes) + 100
        self.assertTrue(self.fails_with_room_for(too_few))
        pages = self.numbers.randrange(1, enough // 3)
        while enough - too_few > 1:
            too_few, enough = (pages, enough) if self.fails_with_room_for(pages) else (too_few, pages)
            pages = (too_few + enough) // 2
