"""Runs clang-tidy on every translation unit that has not passed before in exactly its present form.

usage: tidy.py BUILD_DIR [SOURCE]...
"""

import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PASSED = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "mullion" / "tidy"


def fingerprint(unit: dict[str, str], version: bytes) -> str:
    """Hashes all that decides the verdict: the tool, its settings, the flags and every included file."""
    command = shlex.split(re.sub(r" -o \S+", "", unit["command"]))
    rule = subprocess.check_output([*command, "-M"], cwd=unit["directory"], text=True)
    included = [Path(unit["directory"], name) for name in shlex.split(rule.replace("\\\n", " "))[1:]]
    settings = [folder / ".clang-tidy" for folder in Path(unit["file"]).parents]
    digest = hashlib.sha256(version + " ".join(command).replace(str(ROOT), "").encode())
    for path in included + [path for path in settings if path.exists()]:
        digest.update(path.read_bytes())
    return digest.hexdigest()


def check(unit: dict[str, str], build: str, version: bytes) -> bool:
    stamp = PASSED / fingerprint(unit, version)
    if stamp.exists():
        return True
    command = ["clang-tidy", "--quiet", "-p", build, unit["file"]]
    result = subprocess.run(command, capture_output=True, text=True)
    if result.returncode != 0:
        print(result.stdout or result.stderr, flush=True)
        return False
    stamp.touch()
    return True


def main(build: str, *sources: str) -> int:
    units = json.loads(Path(build, "compile_commands.json").read_text())
    if sources:
        wanted = {Path(source).resolve() for source in sources}
        units = [unit for unit in units if Path(unit["file"]).resolve() in wanted]
    version = subprocess.check_output(["clang-tidy", "--version"])
    PASSED.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        verdicts = list(pool.map(lambda unit: check(unit, build, version), units))
    print(f"clang-tidy: {sum(verdicts)} of {len(verdicts)} files are clean")
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
