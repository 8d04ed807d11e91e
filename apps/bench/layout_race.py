"""Races Mullion against KLayout's region iterator, and prints the results as Markdown.

usage: layout_race.py BUILD_DIR DATA_DIR

KLayout's loop over the shapes runs in C++: each window is one call that takes the iterator. Of its ways to do
that, in both of its modes, the fastest counts, less the cost of the same call on an empty layout. It only
tests bounding boxes, where Mullion's time includes the exact test, and is the better of two passes.
"""

import random
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import klayout.db as db

CHIPS = {"kianV": "oas/tt_um_kianV_rv32ima_uLinux_SoC.oas", "IHP SRAM": "gds/RM_IHPSG13_1P_8192x32_c4.gds"}
WINDOWS_BY_SIDE = {1: 1500, 10: 100, 50: 12}
ROUNDS = 3

# The least that answers one window, without KLayout's own start-up as an application.
FIRST_ANSWER = """
import sys, klayout.dbcore as db
layout = db.Layout(False)
layout.read(sys.argv[1])
window = db.Box(100000, 100000, 110000, 110000)
shapes = db.RecursiveShapeIterator(layout, layout.top_cell(), layout.layer_indexes(), window)
print(db.Region(shapes).count())
"""

Way = Callable[[Any], Any]
WAYS_TO_LIST: list[Way] = [lambda it: db.Shapes().insert(it), lambda it: db.Region().insert(it)]
WAYS_TO_COUNT: list[Way] = [lambda it: db.Region(it).count()]


def iterators(layout: Any, windows: list[Any]) -> list[Any]:
    made = [db.RecursiveShapeIterator(layout, layout.top_cell(), layout.layer_indexes(), w) for w in windows]
    for shapes in made:
        shapes.shape_flags = db.Shapes.SBoxes | db.Shapes.SPolygons | db.Shapes.SPaths
    return made


def microseconds(way: Way, layout: Any, windows: list[Any]) -> float:
    made = iterators(layout, windows)
    start = time.perf_counter()
    for shapes in made:
        way(shapes)
    return (time.perf_counter() - start) * 1e6 / len(windows)


def best_time(ways: list[Way], layouts: list[Any], windows: list[Any]) -> float:
    """The call's own cost is taken on a layout that holds nothing."""
    empty = db.Layout()
    empty.create_cell("top")
    empty.layer(1, 0)
    return min(microseconds(way, layout, windows) - microseconds(way, empty, windows)
               for way in ways for layout in layouts)


def true_hits(layout: Any, windows: list[Any]) -> int:
    """The iterator tests bounding boxes only, and unless the layout is editable those of whole arrays."""
    hits = 0
    for shapes, window in zip(iterators(layout, windows), windows):
        hits += db.Region(shapes).count()
        shapes.shape_flags = db.Shapes.SPolygons | db.Shapes.SPaths
        hits -= sum(not polygon.touches(window) for polygon in db.Region(shapes).each())
    return hits


def our_figures(timer: Path, path: Path, windows: list[Any]) -> list[float]:
    """Microseconds a window for listing and for counting, and all the hits."""
    lines = "".join(f"{w.left} {w.bottom} {w.right} {w.top}\n" for w in windows)
    return [float(word) for word in subprocess.check_output([timer, path], input=lines, text=True).split()]


def race_windows(timer: Path, path: Path, layouts: list[Any], side: int) -> str:
    extent, steps = layouts[0].top_cell().bbox(), round(side / layouts[0].dbu)
    generator = random.Random(side)
    rounds = []
    for _ in range(ROUNDS):
        corners = [(generator.randint(extent.left, extent.right - steps),
                    generator.randint(extent.bottom, extent.top - steps))
                   for _ in range(WINDOWS_BY_SIDE[side])]
        windows = [db.Box(x, y, x + steps, y + steps) for x, y in corners]
        listing, counting, hits = our_figures(timer, path, windows)
        sample = windows[:1 + len(windows) // 30]  # The exact test is slow in Python.
        if our_figures(timer, path, sample)[2] != true_hits(layouts[0], sample):
            sys.exit(f"{path}: Mullion and KLayout find different numbers of shapes")
        rounds.append((hits / len(windows), listing, best_time(WAYS_TO_LIST, layouts, windows),
                       counting, best_time(WAYS_TO_COUNT, layouts, windows)))
    hits, listing, peer_listing, counting, peer_counting = (statistics.median(row) for row in zip(*rounds))
    return (f"{side} µm | {hits:,.0f} | "
            f"{listing:,.1f} / {peer_listing:,.0f} | **{peer_listing / listing:.1f}×** | "
            f"{counting:,.1f} / {peer_counting:,.0f} | **{peer_counting / counting:.0f}×**")


def whole_process(command: list[Any]) -> tuple[float, float]:
    """Milliseconds and peak megabytes: the median of several runs."""
    runs = []
    for _ in range(7):
        start = time.perf_counter()
        result = subprocess.run(["/usr/bin/time", "-f", "%M", *command], capture_output=True, check=True)
        runs.append(((time.perf_counter() - start) * 1e3, int(result.stderr.split()[-1]) / 1024))
    return statistics.median(run[0] for run in runs), statistics.median(run[1] for run in runs)


def main(build: str, data: str) -> None:
    paths = {name: Path(data, "layouts", file) for name, file in CHIPS.items()}
    if not all(path.exists() for path in paths.values()):
        print(f"Skipped: the layouts are not in {data}; see datasets/README.md.")
        return
    print("Microseconds a window on all layers, one thread: Mullion / KLayout.\n")
    print("| Layout | Window | Hits | Listing | Faster | Counting | Faster |\n|---|--:|--:|--:|--:|--:|--:|")
    for name, path in paths.items():
        layouts = [db.Layout(editable) for editable in (True, False)]
        for layout in layouts:
            layout.read(str(path))
            layout.update()
        for side in WINDOWS_BY_SIDE:
            row = race_windows(Path(build, "bin/mullion-layout-timer"), path, layouts, side)
            print(f"| {name} | {row} |", flush=True)

    print("\nFrom the file to the count of one window, whole processes: Mullion / KLayout's Python module.\n")
    print("| Layout | Milliseconds | Peak MB |\n|---|--:|--:|")
    for name, path in paths.items():
        ours = whole_process([Path(build, "bin/mullion"), "query", path, "--bbox=100,100,110,110", "--count"])
        theirs = whole_process([sys.executable, "-c", FIRST_ANSWER, path])
        print(f"| {name} | {ours[0]:.0f} / {theirs[0]:.0f} | {ours[1]:.0f} / {theirs[1]:.0f} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
