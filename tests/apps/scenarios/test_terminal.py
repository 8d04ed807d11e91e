"""Progress, which only a terminal gets."""

import os
import pty
import re
import subprocess
import time
from contextlib import suppress

from running import MULLION, collection_of
from scenario import EVERYWHERE, Scenario, roads

CLEAR = "\r\x1b[K"


class Terminal(Scenario):
    def slow_count(self, reader, writer):
        """What a run prints whose source comes so late that progress is due."""
        fifo = self.folder / "slow\x1b[2J.json"
        os.mkfifo(fifo)
        words = [MULLION, "query", fifo.name, EVERYWHERE, "--count"]
        with subprocess.Popen(words, cwd=self.folder, stdout=writer, stderr=writer) as process:
            os.close(writer)
            with open(fifo, "w") as source:  # This waits until the command has started.
                time.sleep(0.5)
                source.write(collection_of([*roads(5000, 0), {"geometry": None}]))
            printed = b""
            with suppress(OSError):  # That is how a terminal ends.
                while piece := os.read(reader, 4096):
                    printed += piece
        os.close(reader)
        self.assertEqual(process.returncode, 0)
        return printed.decode()

    def test_progress_is_cleared_before_warnings_and_results(self):
        progress = re.escape(CLEAR) + r"reading slow \[2J\.json: \d+%"
        self.assertRegex(
            self.slow_count(*pty.openpty()),
            f"^{progress}{re.escape(CLEAR)}mullion: warning: [^\x1b]*\r\n5000\r\n$",
        )

    def test_a_pipe_gets_none(self):
        self.assertRegex(self.slow_count(*os.pipe()), "^mullion: warning: [^\x1b\r]*\n5000\n$")
