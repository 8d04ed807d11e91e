"""Runs the command in a scratch folder, as a user's script would."""

import random
import subprocess

from running import MULLION, ServerTest, collection_of

EVERYWHERE = "--bbox=-180,-90,180,90"


def roads(count, seed, **properties):
    """Short random lines within a tenth of a degree."""
    numbers = random.Random(seed)
    for i in range(count):
        x, y = numbers.uniform(10, 10.1), numbers.uniform(50, 50.1)
        points = [[x + numbers.random() / 200, y + numbers.random() / 200] for _ in range(2 + i % 5)]
        yield {
            "properties": {"name": f"road {seed}.{i}", "lanes": i % 4, **properties},
            "geometry": {"type": "LineString", "coordinates": points},
        }


def files_in(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


class Scenario(ServerTest):
    def write_map(self, name, features):
        (self.folder / name).write_text(collection_of(features))

    def messages(self, *arguments, status=0, **options):
        options = {"cwd": self.folder, "stdout": subprocess.DEVNULL, **options}
        result = subprocess.run([MULLION, *map(str, arguments)], stderr=subprocess.PIPE, text=True, **options)
        self.assertEqual(result.returncode, status, (arguments, result.stderr))
        return result.stderr
