"""Races whole mullion commands against ogr2ogr on the North Dakota roads, and prints a Markdown table.

usage: commands.py MULLION DATA_FOLDER
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from xml.sax.saxutils import escape

WINDOW = ["-100.8", "46.8", "-100.78", "46.82"]  # Downtown Bismarck.
WHOLE_STATE = "-105,45,-96,50"
OUTPUT = "out.txt"


class Folder:
    """A scratch folder in which commands run, with their standard output going to a file."""

    def __init__(self, path: str) -> None:
        self.path = Path(path)

    def seconds(self, command: list[str], writes: str = OUTPUT) -> float:
        """Times a command whose files don't exist yet."""
        for name in (OUTPUT, writes):
            (self.path / name).unlink(missing_ok=True)
        with open(self.path / OUTPUT, "wb") as output:
            start = time.perf_counter()
            result = subprocess.run(command, cwd=self.path, stdout=output, stderr=subprocess.PIPE)
            if result.returncode != 0:
                sys.exit(f"{' '.join(command[:3])} failed: {result.stderr.decode(errors='replace')}")
            return time.perf_counter() - start

    def roads_found(self, command: list[str]) -> list[str]:
        self.seconds(command)
        features = json.loads((self.path / OUTPUT).read_text(encoding="utf-8"))["features"]
        return sorted(feature["properties"]["LINEARID"] for feature in features)

    def race(self, title: str, ours: list[str], peer: list[str], rounds: int,
             writes: tuple[str, str] = (OUTPUT, OUTPUT)) -> None:
        times = [(self.seconds(ours, writes[0]), self.seconds(peer, writes[1])) for _ in range(rounds)]
        our_time, peer_time = (statistics.median(column) for column in zip(*times))
        print(f"| {title:44} | {peer[0]:7} | {1000 * peer_time:7.1f} | {1000 * our_time:7.1f} "
              f"| {peer_time / our_time:5.2f}× |", flush=True)


def union_of(zips: list[Path]) -> str:
    """GDAL's description of many files as one layer."""
    layers = "".join(f'<OGRVRTLayer name="{path.stem}"><SrcDataSource>/vsizip/{escape(str(path))}'
                     "</SrcDataSource></OGRVRTLayer>" for path in zips)
    return f'<OGRVRTDataSource><OGRVRTUnionLayer name="roads">{layers}</OGRVRTUnionLayer></OGRVRTDataSource>'


def race_window(folder: Folder, mullion: str, title: str, our_file: str, peer_file: str, rounds: int) -> None:
    ours = [mullion, "query", our_file, "--bbox", ",".join(WINDOW)]
    peer = ["ogr2ogr", "-f", "GeoJSON", "/vsistdout/", peer_file, "-spat", *WINDOW]
    found = folder.roads_found(ours)
    if not found or found != folder.roads_found(peer):
        sys.exit(f"commands.py: mullion and ogr2ogr disagree on {our_file}")
    folder.race(title, ours, peer, rounds)


def race_listing(folder: Folder, mullion: str) -> None:
    """Copying the finished text is the floor for writing it. With -o the command waits for the disk."""
    (folder.path / "windows.csv").write_text(4 * (WHOLE_STATE + "\n"))
    ours = [mullion, "query", "roads.mullion", "--windows", "windows.csv"]
    folder.seconds(ours)
    listing = (folder.path / OUTPUT).rename(folder.path / "listing.txt")
    with open(listing, "rb") as lines:
        features = sum(1 for _ in lines) - 2
    title = f"{features:,} features, {listing.stat().st_size / 1e6:.0f} MB"
    copy = ["dd", "if=listing.txt", "bs=1M", "status=none"]
    folder.race(title + ", to the page cache", ours, copy, 3)
    folder.race(title + ", to the disk", [*ours, "-o", OUTPUT], [*copy, "conv=fsync"], 3)


def main() -> None:
    mullion, data = (Path(argument).resolve() for argument in sys.argv[1:])
    zips = sorted(data.glob("roads/north-dakota/*.zip"))
    if not zips:
        print(f"Skipped: the North Dakota roads are not in {data}; see datasets/README.md.")
        return
    print("Milliseconds a process, as the median of runs in turn, with the files in the page cache. The\n"
          "peer of the saved index reads FlatGeobuf. The ratio is the peer's time over ours.\n\n"
          f"| {'Command':44} | Peer    |    Peer | Mullion |  Ratio |\n"
          f"|{'-' * 46}|---------|--------:|--------:|-------:|", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Folder(scratch)
        (folder.path / "roads.vrt").write_text(union_of(zips))
        folder.seconds(["ogr2ogr", "roads.shp", "roads.vrt"])
        folder.seconds([str(mullion), "query", "roads.shp", "--bbox", WHOLE_STATE, "-o", "roads.geojson"])
        folder.race("Build from one shapefile", [str(mullion), "build", "roads.shp", "-o", "roads.mullion"],
                    ["ogr2ogr", "-nlt", "GEOMETRY", "roads.fgb", "roads.shp"], 3,
                    ("roads.mullion", "roads.fgb"))
        race_window(folder, str(mullion), "One window from the saved index", "roads.mullion", "roads.fgb", 41)
        race_window(folder, str(mullion), "One window from a shapefile", "roads.shp", "roads.shp", 21)
        race_window(folder, str(mullion), "One window from GeoJSON", "roads.geojson", "roads.geojson", 1)
        race_listing(folder, str(mullion))


if __name__ == "__main__":
    main()
