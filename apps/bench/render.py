"""Times `mullion render` on two maps and two chips, from their own files, and KLayout's picture of each chip.

usage: render.py MULLION DATA_FOLDER
"""

import os
import statistics
import struct
import sys
import tempfile
from pathlib import Path

from commands import Folder

SOURCES = {
    "Porto": "roads/porto.osm.pbf",
    "North Dakota": "roads/north-dakota/*.zip",
    "kianV": "layouts/oas/tt_um_kianV_rv32ima_uLinux_SoC.oas",
    "SRAM": "layouts/gds/RM_IHPSG13_1P_8192x32_c4.gds",
}

KLAYOUT_SCRIPT = """
import pya
view = pya.LayoutView()
view.load_layout(source)
view.set_config("text-visible", "false")
view.max_hier()
view.zoom_fit()
view.save_image("peer.png", int(width), int(height))
"""


def median_seconds(folder: Folder, command: list[str], output: str) -> float:
    return statistics.median(folder.seconds(command, output) for _ in range(3))


def race(folder: Folder, mullion: str, title: str, files: list[Path]) -> None:
    render = [mullion, "render", *map(str, files), "-o"]
    ours = median_seconds(folder, [*render, "ours.png"], "ours.png")
    folder.seconds([*render, "ours.svg"])
    png, svg = ((folder.path / name).read_bytes() for name in ("ours.png", "ours.svg"))
    width, height = struct.unpack(">II", png[16:24])
    peer = f"{'':9} | {'':5}"
    if files[0].suffix in (".gds", ".oas"):
        settings = [f"source={files[0]}", f"width={width}", f"height={height}"]
        command = ["klayout", "-zz", "-r", "draw.py", *(word for s in settings for word in ("-rd", s))]
        seconds = median_seconds(folder, command, "peer.png")
        peer = f"{seconds:9.2f} | {seconds / ours:4.1f}×"
    print(f"| {title:12} | {width} × {height:4} | {ours:7.2f} | {peer} | {len(png) / 1e6:6.1f} "
          f"| {len(svg) / 1e6:6.1f} |", flush=True)


def main() -> None:
    mullion, data = (Path(argument).resolve() for argument in sys.argv[1:3])
    sources = {title: sorted(data.glob(pattern)) for title, pattern in SOURCES.items()}
    if not all(sources.values()):
        print(f"Skipped: the maps and chips are not all in {data}; see datasets/README.md.")
        return
    print("Whole commands, reading included; the median of three. KLayout doesn't anti-alias.\n\n"
          "| Source       | Pixels      | Seconds | KLayout's | Ratio | PNG MB | SVG MB |\n"
          "|--------------|-------------|--------:|----------:|------:|-------:|-------:|", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["KLAYOUT_HOME"] = scratch
        folder = Folder(scratch)
        (folder.path / "draw.py").write_text(KLAYOUT_SCRIPT)
        for title, files in sources.items():
            race(folder, str(mullion), title, files)


if __name__ == "__main__":
    main()
