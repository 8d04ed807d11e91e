"""Loads `mullion serve` with wrk on this machine's loopback, and prints a Markdown table.

usage: serving.py MULLION DATA_FOLDER [SECONDS]
"""

import json
import random
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.request import urlopen

CONNECTIONS = 64
WINDOWS = 2000
SCRIPT = """
local requests, at = {}, 0
function init()
  for path in io.lines("paths.txt") do requests[#requests + 1] = wrk.format(nil, path) end
end
function request()
  at = at % #requests + 1
  return requests[at]
end
"""


def resident_megabytes(pid: int) -> float:
    return int(Path(f"/proc/{pid}/status").read_text().split("VmRSS:")[1].split()[0]) * 1024 / 1e6


def small_windows(url: str, items: str) -> tuple[list[str], float]:
    """Squares of 0.005 degrees around the start of random roads, and the mean number of roads in one."""
    rng = random.Random(1)
    total = json.load(urlopen(url + items))["numberMatched"]
    windows = []
    for _ in range(WINDOWS):
        place = json.load(urlopen(f"{url}{items}/{rng.randrange(total)}"))["geometry"]["coordinates"]
        while isinstance(place[0], list):
            place = place[0]
        windows.append(",".join(f"{at + half:.5f}" for half in (-0.0025, 0.0025) for at in place))
    return windows, sum(json.load(urlopen(f"{url}/count?bbox={w}"))["count"] for w in windows) / WINDOWS


def load(folder: Path, url: str, pid: int, paths: list[str], seconds: int) -> tuple[float, str]:
    """Returns the requests a second, and the rest of a row."""
    (folder / "paths.txt").write_text("\n".join(paths) + "\n")
    command = ["wrk", "-t1", f"-c{CONNECTIONS}", f"-d{seconds}s", "--latency", "-s", "paths.lua", url]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as client:
        time.sleep(seconds / 10)
        early = resident_megabytes(pid)
        report = client.communicate()[0]
    errors = sum(map(int, re.findall(r"(?:connect|read|write|timeout|responses:) (\d+)", report)))
    latency = report.split(" 99%")[1].split()[0]
    rate = float(report.split("Requests/sec:")[1].split()[0])
    return rate, f"{latency:>8} | {errors:6} | {early:.0f}, then {resident_megabytes(pid):.0f}"


def race(folder: Path, url: str, pid: int, seconds: int) -> None:
    (folder / "paths.lua").write_text(SCRIPT)
    items = f"/collections/{json.load(urlopen(url + '/collections'))['collections'][0]['id']}/items"
    windows, hits = small_windows(url, items)
    print(f"{CONNECTIONS} connections for {seconds} s a row. A window holds {hits:.1f} roads on average.\n\n"
          "| Request             | A second | Share |      99% | Errors | Memory, MB |\n"
          "|---------------------|---------:|------:|---------:|-------:|------------|", flush=True)
    constant = 0.0
    for title, paths in (("A constant", ["/conformance"]),
                         ("Count of a window", [f"/count?bbox={w}" for w in windows]),
                         ("Items of a window", [f"{items}?limit=1000&bbox={w}" for w in windows])):
        rate, rest = load(folder, url, pid, paths, seconds)
        constant = constant or rate
        print(f"| {title:19} | {rate:8,.0f} | {rate / constant:5.2f} | {rest} |", flush=True)


def main() -> None:
    mullion, data = (Path(argument).resolve() for argument in sys.argv[1:3])
    zips = sorted(data.glob("roads/north-dakota/*.zip"))
    if not zips:
        print(f"Skipped: the North Dakota roads are not in {data}; see datasets/README.md.")
        return
    command = [str(mullion), "serve", *map(str, zips), "--port", "0"]
    with tempfile.TemporaryDirectory() as scratch:
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            assert server.stdout
            try:
                url = server.stdout.readline().rstrip("/\n")
                race(Path(scratch), url, server.pid, int(sys.argv[3]) if len(sys.argv) > 3 else 60)
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
