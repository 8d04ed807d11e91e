"""Runs the fuzzers one after another, each for so much CPU time, and stops at the first finding."""

import argparse
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from seeds import HERE, write_seeds

LONGEST_INPUT = {
    "gds": 2048,
    "oasis": 1024,
    "lefdef": 4096,
    "windows": 512,
    "filter": 512,
    "geojson": 2048,
    "containers": 2048,
    "saved": 1 << 18,
}


def cpu_seconds(process):
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def run_for(command, seconds, log):
    """Returns the exit status and the CPU time. libFuzzer's own limit is on the time that passes."""
    used = 0
    with log.open("w") as output, subprocess.Popen(command, stderr=output) as process:
        while process.poll() is None:
            used = cpu_seconds(process)
            if 0 < seconds <= used:
                process.send_signal(signal.SIGUSR1)
            time.sleep(0.2)
    return process.returncode, used


def fuzz(name, build, work, seconds):
    corpus = work / name
    corpus.mkdir(parents=True, exist_ok=True)
    log = work / f"{name}.log"
    command = [
        build / "bin" / f"fuzz_{name}",
        f"-max_len={LONGEST_INPUT[name]}",
        f"-artifact_prefix={corpus}-",
    ]
    command += ["-timeout=100", "-malloc_limit_mb=1024", "-rss_limit_mb=4096", "-reload=0", "-print_funcs=0"]
    command += ["-entropic_scale_per_exec_time=1", "-print_final_stats=1", f"-runs={-1 if seconds else 0}"]
    command += [f"-dict={path}" for path in HERE.glob(f"dictionaries/{name}.dict")]
    with tempfile.TemporaryDirectory() as seeds:
        write_seeds(name, Path(seeds), build / "bin/mullion")
        status, used = run_for([*command, corpus, seeds], seconds, log)
    text = log.read_text(errors="replace")
    if status != 0:
        sys.exit(f"{text[-8000:]}\n{name}: a finding; the whole report is in {log}")
    runs = int(re.findall(r"number_of_executed_units: (\d+)", text)[-1])
    edges = int(re.findall(r" cov: (\d+)", text)[-1])
    print(f"{name}: no finding in {used:.0f} s of CPU time: {runs:,} runs, {edges:,} edges", flush=True)


def main():
    parser = argparse.ArgumentParser(prog="./run fuzz", description=__doc__)
    parser.add_argument("build", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"some of {', '.join(LONGEST_INPUT)}")
    parser.add_argument("--seconds", type=int, default=600, help="600 by default; 0 only replays the corpus")
    parser.add_argument("--work", type=Path, help="the folder for corpora, logs and findings")
    arguments = parser.parse_intermixed_args()
    for name in set(arguments.names) - set(LONGEST_INPUT):
        parser.error(f"there is no fuzzer {name}")
    for name in arguments.names or LONGEST_INPUT:
        fuzz(name, arguments.build, arguments.work or arguments.build / "fuzz", arguments.seconds)


if __name__ == "__main__":
    main()
