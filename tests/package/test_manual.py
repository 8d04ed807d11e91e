"""The manual page and the shell completion, against what `--help` says and the command accepts."""

import gzip
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

MULLION = os.environ["MULLION"]
MANUAL = Path(os.environ["MULLION_MANUAL"])
TOWN = Path(__file__).resolve().parents[2] / "datasets" / "town.geojson"


def help_of(*words):
    return subprocess.check_output([MULLION, *words, "--help"], text=True)


COMMANDS = re.findall(r"^  (\w+) ", help_of().partition("SOURCE is")[0], re.M)


def offers(*words):
    """For the last word. The shell offers files where there are none, unless the function tells it not to."""
    script = """. "$0"; compopt() { files=no; }; COMP_WORDS=(mullion "$@") COMP_CWORD=$#
    "$(complete -p mullion | grep -oP '(?<=-o default -F )\\w+')"; echo "${COMPREPLY[@]}" ${files-FILES}"""
    printed = subprocess.check_output(["bash", "-c", script, MANUAL / "completion.bash", *words], text=True)
    return set(printed.split()) - {"no"}


class Manual(unittest.TestCase):
    def test_the_page_renders_cleanly_with_every_flag_and_example(self):
        result = subprocess.run(
            ["groff", "-man", "-ww", "-Tutf8", "-P-cbou", "-rLL=300n"],
            input=gzip.decompress((MANUAL / "mullion.1.gz").read_bytes()),
            capture_output=True,
        )
        self.assertEqual((result.returncode, result.stderr), (0, b""))
        page = " ".join(result.stdout.decode().split())
        self.assertGreaterEqual(len(COMMANDS), 9)
        for command in COMMANDS:
            for line in re.findall(r"^  +(.*)", help_of(command), re.M):
                self.assertIn(" ".join(line.split()), page)

    def test_commands_and_flags_complete(self):
        self.assertEqual(offers(""), {*COMMANDS, "help", "--help", "--version"})
        self.assertEqual(offers("help", "ne"), {"nearest"})
        for command in COMMANDS:
            flags = re.findall(r"^  (?:-\w, )?(--[\w-]+)", help_of(command), re.M)
            self.assertEqual(offers(command, "-"), set(flags))
        self.assertEqual(offers("query", "a.shp", "--count", "--bb"), {"--bbox", "--bbox-crs"})

    def test_values_complete(self):
        for words in (["query", ""], ["query", "--count", "ro"], ["query", "-o", ""], ["info", "--lef", "="]):
            self.assertEqual(offers(*words), {"FILES"})
        self.assertEqual(offers("query", "--bbox", "-"), set())
        self.assertEqual(offers("query", "--match", "=", "in"), {"inside"})
        self.assertEqual(offers("nearest", "-f", "geo"), {"geojson", "geojsonseq"})

    def test_the_command_takes_each_value_that_is_offered(self):
        chip = TOWN.with_name("chip.gds")
        for command, flag, ways in (
            ("query", "--match", [[TOWN, "--bbox=0,0,1,1"]]),
            ("query", "-f", [[TOWN, "--bbox=0,0,1,1"]]),
            ("render", "-f", [[TOWN, "--size=50"]]),
            ("tiles", "--compression", [[TOWN, "--zoom=0", "-o", "t"]]),
            ("tiles", "-f", [[TOWN, "--zoom=0", "-o", "t"], [chip, "--grid=99,99", "-o", "t"]]),
        ):
            values = offers(command, flag, "")
            self.assertGreater(len(values), 1)
            for value in values:
                with tempfile.TemporaryDirectory() as folder:
                    runs = (
                        subprocess.run([MULLION, command, *way, flag, value], cwd=folder, capture_output=True)
                        for way in ways
                    )
                    self.assertTrue(any(run.returncode == 0 for run in runs), (command, flag, value))


if __name__ == "__main__":
    unittest.main()
