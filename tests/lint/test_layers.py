"""The check of the layers, on small trees that break one rule each."""
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

CHECK = Path(__file__).parents[2] / ".make" / "layers.py"


def source(*headers):
    return "/* A purpose. */\n" + "".join(f'#include "{header}"\n' for header in headers)


def check(files):
    with tempfile.TemporaryDirectory() as root:
        for name, text in files.items():
            Path(root, name).parent.mkdir(parents=True, exist_ok=True)
            Path(root, name).write_text(text)
        return subprocess.run([sys.executable, CHECK, root], capture_output=True, text=True)


class Layers(unittest.TestCase):
    def expect_fault(self, files, words):
        done = check(files)
        self.assertEqual(done.returncode, 1, done.stderr)
        self.assertIn(words, done.stdout)

    def test_includes_of_the_own_and_lower_layers_pass(self):
        done = check({"solver/base/a.h": source(), "solver/chain/b.h": source("solver/base/a.h"),
                      "solver/chain/b.c": '#include "solver/chain/b.h"\n',
                      "server/c.c": source("solver/chain/b.h")})
        self.assertEqual((done.returncode, done.stdout, done.stderr), (0, "", ""))

    def test_an_include_from_above_or_beside_fails_with_its_line(self):
        for path, header in [("solver/formula/a.c", "solver/equation/b.h"), ("solver/base/a.c", "api/b.h"),
                             ("api/a.c", "server/b.h"), ("solver/paper/a.c", "solver/tasks/tasks.h"),
                             ("solver/tasks/floquet/a.c", "solver/tasks/scatter/b.h"),
                             ("solver/layers/a.c", "solver/boundary/b.h")]:
            with self.subTest(path):
                self.expect_fault({path: source(header)}, f"{path}:2: ")

    def test_other_spellings_of_an_include_do_not_slip_through(self):
        for line in ['#include "../chain/b.h"', '#include "solver/base/../chain/b.h"',
                     "# include <solver/chain/b.h>", '#include "tests/support/jobs.h"']:
            with self.subTest(line):
                self.expect_fault({"solver/base/a.c": source() + line}, "solver/base/a.c:2: ")

    def test_a_ring_of_modules_fails(self):
        self.expect_fault({"server/http/a.c": source("server/http/b.h"),
                           "server/http/b.c": source("server/http/a.h")},
                          "in a ring: server/http/a -> server/http/b")

    def test_a_ring_of_folders_fails(self):
        self.expect_fault({"api/read/a.c": source("api/write/b.h"), "api/write/c.c": source("api/read/d.h")},
                          "in a ring: api/read -> api/write")

    def test_a_new_folder_must_take_its_place(self):
        self.expect_fault({"solver/extra/a.c": source()}, "is in no layer")

    def test_a_folder_called_build_fails(self):
        self.expect_fault({"solver/chain/build/a.c": source()}, "called build")

    def test_a_file_must_say_what_it_is_for(self):
        self.expect_fault({"solver/base/a.c": "int a;\n"}, "what it is for")

    def test_an_empty_tree_fails(self):
        self.expect_fault({}, "no C source")
