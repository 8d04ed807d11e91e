"""Races `mullion tiles` against GDAL's MVT driver, and against tippecanoe if that is on the PATH.

usage: tiles.py MULLION DATA_FOLDER [--whole-state]
"""

import shutil
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from commands import WHOLE_STATE, Folder, union_of

COUNTIES = 6
SHARDS = 16
NO_LIMIT = 2_000_000_000


def tile_count(path: Path) -> int:
    if path.suffix == ".pmtiles":
        return int.from_bytes(path.read_bytes()[72:80], "little")
    with closing(sqlite3.connect(path)) as database:
        return int(database.execute("SELECT count(*) FROM tiles").fetchone()[0])


def run(folder: Folder, title: str, command: list[str], output: str, ours: float = 0) -> float:
    """Prints a row, and returns the seconds. A peer is run once, since it takes long."""
    timed = ["/usr/bin/time", "-f", "%M", "-o", "peak.txt", *command]
    times = sorted(folder.seconds(timed, output) for _ in range(1 if ours else 3))
    seconds = times[len(times) // 2]
    peak = int((folder.path / "peak.txt").read_text()) * 1024
    path = folder.path / output
    ratio = f"{seconds / ours:.1f}×" if ours else ""
    print(f"| {title:10} | {path.suffix[1:]} | {seconds:7.2f} | {ratio:>6} | {peak / 1e6:7.0f} "
          f"| {tile_count(path):6,} | {path.stat().st_size / 1e6:10.1f} |", flush=True)
    return seconds


def race(folder: Folder, mullion: str) -> None:
    ours = {}
    for output in ("ours.pmtiles", "ours.mbtiles"):
        command = [mullion, "tiles", "roads.shp", "--zoom", "0-14", "-o", output]
        ours[Path(output).suffix] = run(folder, "Mullion", command, output)
    if shutil.which("tippecanoe"):
        # It reads no shapefile, and is quickest on this. The conversion isn't timed.
        folder.seconds([mullion, "query", "roads.shp", "--bbox", WHOLE_STATE, "-o", "roads.geojsonl"])
        for suffix, seconds in ours.items():
            command = ["tippecanoe", "-q", "-P", "-Z0", "-z14", "--no-feature-limit", "--no-tile-size-limit",
                       "-l", "roads", "-o", f"peer{suffix}", "roads.geojsonl"]
            run(folder, "tippecanoe", command, f"peer{suffix}", seconds)
    options = ["MINZOOM=0", "MAXZOOM=14", f"MAX_SIZE={NO_LIMIT}", f"MAX_FEATURES={NO_LIMIT}"]
    command = ["ogr2ogr", "-f", "MVT", "gdal.mbtiles", "roads.shp"]
    run(folder, "GDAL", command + [word for option in options for word in ("-dsco", option)], "gdal.mbtiles",
        ours[".mbtiles"])


def time_shards(folder: Folder, mullion: str) -> None:
    folder.seconds([mullion, "build", "roads.shp", "-o", "roads.mullion"])
    names = [f"shard-{i}.pmtiles" for i in range(SHARDS)]
    times = [folder.seconds([mullion, "tiles", "roads.mullion", "--zoom", "0-14", "--threads", "1",
                             "--shard", f"{i}/{SHARDS}", "-o", name]) for i, name in enumerate(names)]
    merging = folder.seconds([mullion, "merge", *names, "-o", "merged.pmtiles"])
    if (folder.path / "merged.pmtiles").read_bytes() != (folder.path / "ours.pmtiles").read_bytes():
        sys.exit("tiles.py: the merged shards differ from the archive of one run")
    mean = sum(times) / SHARDS
    print(f"\n{SHARDS} shards from a saved index, on one thread each: {mean:.2f} s on average, and the "
          f"slowest {max(times) / mean:.2f}× that.\nMerging them takes {merging:.2f} s.")


def main() -> None:
    mullion, data = (Path(argument).resolve() for argument in sys.argv[1:3])
    zips = sorted(data.glob("roads/north-dakota/*.zip"))[:None if "--whole-state" in sys.argv else COUNTIES]
    if not zips:
        print(f"Skipped: the North Dakota roads are not in {data}; see datasets/README.md.")
        return
    print(f"The roads of {len(zips)} counties in one shapefile, to zooms 0 to 14 with no limit on a tile.\n"
          "The ratio is the peer's time over ours for the same container.\n\n"
          "| Program    | Output  | Seconds |  Ratio | Peak MB |  Tiles | Archive MB |\n"
          "|------------|---------|--------:|-------:|--------:|-------:|-----------:|", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Folder(scratch)
        folder.seconds(["ogr2ogr", "roads.shp", union_of(zips)])
        race(folder, str(mullion))
        time_shards(folder, str(mullion))


if __name__ == "__main__":
    main()
