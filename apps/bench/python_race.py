"""Races batches of the Python module against C++ and GeoPandas on the North Dakota roads.

usage: python_race.py BUILD_FOLDER DATA_FOLDER
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import geopandas
import numpy as np
import pandas
import shapely.geometry

import mullion

# For each class of window, how many make a batch against C++, and how many against GeoPandas.
SIZES = {"k≈10": (100_000, 2_000), "k≈1,000": (10_000, 200), "k≈100,000": (100, 5), "thin": (10_000, 50)}
COUNTS = 5_000
ROUNDS = 7


class Timer:
    """The C++ program, which also supplies the segments and fresh windows."""

    def __init__(self, process: "subprocess.Popen[str]", scratch: str) -> None:
        assert process.stdin and process.stdout
        self.requests, self.answers, self.scratch = process.stdin, process.stdout, scratch
        if self.answers.readline() != "ready\n":
            sys.exit("python_race.py: the C++ side failed")

    def table(self, name: str) -> Any:
        return np.fromfile(Path(self.scratch, name)).reshape(-1, 4)

    def batch(self, kind: str, size: int) -> tuple[Any, float, float, int]:
        """The windows; and in C++ the seconds for lists, those for pairs, and the hits."""
        print(kind, size, file=self.requests, flush=True)
        lists, pairs, hits = self.answers.readline().split()
        return self.table("windows"), float(lists), float(pairs), int(hits)


def timed(call: Callable[..., Any], *arguments: Any, **keywords: Any) -> tuple[float, Any]:
    start = time.perf_counter()
    answer = call(*arguments, **keywords)
    return time.perf_counter() - start, answer


def microseconds(rounds: list[tuple[float, ...]], size: int) -> list[float]:
    return [1e6 * statistics.median(column) / size for column in zip(*rounds)]


def race_cpp(timer: Timer) -> None:
    print(
        "Segments, in microseconds a window on one core. Python returns 64-bit pairs. C++ writes the same\n"
        "pairs into memory that is ready, or returns a vector of 32-bit ids for each window, a quarter of\n"
        "the bytes. A cost is Python's time over that of C++.\n\n"
        "| Window    |   Batch | Python | C++ pairs |  Cost | C++ lists |  Cost |\n"
        "|-----------|--------:|-------:|----------:|------:|----------:|------:|"
    )
    index = mullion.SegmentIndex(timer.table("segments"))
    for kind, (size, _) in {**SIZES, "count": (COUNTS, 0)}.items():
        rounds: list[tuple[float, ...]] = []
        for _ in range(ROUNDS):
            windows, lists, pairs, hits = timer.batch(kind, size)
            ours, answer = timed(index.count if kind == "count" else index.query_batch, windows)
            if hits != (answer.sum() if kind == "count" else answer.shape[1]):
                sys.exit(f"python_race.py: Python and C++ disagree on {kind}")
            rounds.append((ours, pairs, lists))
        python, *in_cpp = microseconds(rounds, size)
        cells = "".join(f" {cpp:9.2f} | {python / cpp:4.2f}× |" for cpp in in_cpp)
        print(f"| {kind:9} | {size:7,} | {python:6.2f} |{cells}", flush=True)


def race_geopandas(timer: Timer, zips: list[Path]) -> None:
    tree = pandas.concat([geopandas.read_file(path).geometry for path in zips], ignore_index=True).sindex
    query_bulk = getattr(tree, "query_bulk", tree.query)
    roads = mullion.open(zips)
    roads.query_batch([])  # Builds the index, as `sindex` did.
    print(
        "\nWhole roads, in microseconds a window on one core, with equal answers.\n"
        f"GeoPandas {geopandas.__version__} uses {type(tree).__name__} and Shapely {shapely.__version__}, "
        'with predicate="intersects".\n'
        "Mullion gets the windows as an array, and then as GeoPandas does, as a GeoSeries.\n\n"
        "| Window    |  Roads | GeoPandas |   Array |  Ratio | GeoSeries |  Ratio |\n"
        "|-----------|-------:|----------:|--------:|-------:|----------:|-------:|"
    )
    for kind, (_, size) in SIZES.items():
        rounds: list[tuple[float, ...]] = []
        hits = 0
        for _ in range(ROUNDS):
            windows = timer.batch(kind, size)[0]
            boxes = geopandas.GeoSeries([shapely.geometry.box(*row) for row in windows])
            theirs, expected = timed(query_bulk, boxes, predicate="intersects")
            ours, pairs = timed(roads.query_batch, windows)
            from_boxes, same_pairs = timed(roads.query_batch, boxes)
            expected = expected[:, np.lexsort(expected[::-1])]
            if not np.array_equal(pairs, expected) or not np.array_equal(same_pairs, expected):
                sys.exit(f"python_race.py: Mullion and GeoPandas disagree on {kind}")
            rounds.append((theirs, ours, from_boxes))
            hits += pairs.shape[1]
        peer, array, series = microseconds(rounds, size)
        print(
            f"| {kind:9} | {hits / size / ROUNDS:6.1f} | {peer:9.0f} | {array:7.2f} | {peer / array:5.0f}× "
            f"| {series:9.1f} | {peer / series:5.1f}× |",
            flush=True,
        )


def main(build: str, data: str) -> None:
    zips = sorted(Path(data).glob("roads/north-dakota/*.zip"))
    if not zips:
        print(f"Skipped: the North Dakota roads are not in {data}; see datasets/README.md.")
        return
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})  # GeoPandas uses one core.
    with tempfile.TemporaryDirectory() as scratch:
        command = [f"{build}/bin/mullion-batch-timer", data, scratch]
        with subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8"
        ) as process:
            timer = Timer(process, scratch)
            race_cpp(timer)
            race_geopandas(timer, zips)


if __name__ == "__main__":
    main(*sys.argv[1:])
