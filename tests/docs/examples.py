"""Runs the ```console blocks of a page of the manual, and compares what they print with what the page shows.

usage: examples.py PATH_TO_MULLION PAGE.md

A line that starts with "$ " is a command, which a backslash continues. The lines after it are its standard
output and error, in which a line of "..." stands for any lines. A page's commands share one scratch folder
that holds the samples as datasets/. One that shows no "mullion: " message must succeed.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

SAMPLES = Path(__file__).resolve().parents[2] / "datasets"


def examples_in(page):
    for block in re.findall(r"^```console\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE):
        yield from re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE)


def is_as_shown(printed, shown):
    lines = (r"(?:.*\n)*" if line.strip() == "..." else re.escape(line) + "\n" for line in shown.splitlines())
    return re.fullmatch("".join(lines), printed) is not None


def main(mullion, page):
    examples = list(examples_in(Path(page)))
    environment = {**os.environ, "PATH": f"{Path(mullion).resolve().parent}:{os.environ['PATH']}"}
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "datasets").symlink_to(SAMPLES)
        for command, shown in examples:
            result = subprocess.run(["bash", "-c", command], cwd=folder, env=environment, text=True,
                                    stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
            if not is_as_shown(result.stdout, shown) or (result.returncode != 0 and "mullion: " not in shown):
                failures += 1
                print(f"$ {command}\n{result.stdout}-- exit status {result.returncode}; shown:\n{shown}")
    print(f"{len(examples) - failures} of {len(examples)} examples are as {page} shows them")
    return 0 if examples and failures == 0 else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
