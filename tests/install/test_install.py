"""Installs and packages from a clone, removes the clone, and uses what is left."""

import json
import math
import re
import shutil
import tempfile
import unittest
from pathlib import Path

from tests.docs.pages import blocks
from tests.support.commands import ALL_CORES, run
from tests.support.processes import ROOT, Server

JOB = {"equation": "y'' + y = 0", "domain": [0, 1], "initial": [0, 1]}


def clone(folder):
    """Through a repository of the files as they are now, so that uncommitted changes are tested too."""
    origin = folder / "origin.git"
    run("git", "init", "--bare", origin)
    git = ["git", "--git-dir", origin, "--work-tree", ROOT, "-c", "user.name=test", "-c", "user.email=test"]
    run(*git, "add", "--all", cwd=ROOT)
    run(*git, "commit", "--no-gpg-sign", "--no-verify", "--message", "The tree under test", cwd=ROOT)
    run("git", "clone", origin.as_uri(), folder / "clone")
    shutil.rmtree(origin)
    return folder / "clone"


def lend_objects(checkout):
    """Spares compiling again. The files keep their times, so make still sees what is stale or missing."""
    for name in run("git", "-C", checkout, "ls-files", "-z").split("\0")[:-1]:
        shutil.copystat(ROOT / name, checkout / name)
    for folder in "api", "server", "solver":
        shutil.copytree(ROOT / "build/obj" / folder, checkout / "build/obj" / folder)


def providers(binary):
    """The packages of the libraries that the binary names."""
    needed = re.findall(r"NEEDED.*\[(.*)\]", run("readelf", "--dynamic", binary))
    places = {Path(path).name: Path(path) for path in re.findall(r"/\S+", run("ldd", binary))}
    return {run("dpkg-query", "--search", "*/" + "/".join(places[name].resolve().parts[-2:])).split(":")[0]
            for name in needed}


def files_under(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*") if not path.is_dir())


class Installed(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory(prefix="dtmm-test-")))
        cls.prefix, cls.unpacked = cls.folder / "prefix", cls.folder / "deb"
        checkout, staged = clone(cls.folder), cls.folder / "staged here"
        lend_objects(checkout)

        make = ["make", "-C", checkout, ALL_CORES, "LDCONFIG=true"]
        run(*make, "install", f"PREFIX={cls.prefix}")
        run(*make, "install", f"DESTDIR={staged}")
        cls.staged = files_under(staged)
        run(*make, "uninstall", f"DESTDIR={staged}")
        cls.left_by_uninstall = files_under(staged)
        run(*make, "deb")
        cls.untracked = run("git", "-C", checkout, "status", "--porcelain")
        cls.deb = shutil.move(next(checkout.glob("build/dtmm_*.deb")), cls.folder)
        shutil.rmtree(checkout)
        run("dpkg-deb", "--extract", cls.deb, cls.unpacked)

    def assert_solved(self, answer):
        self.assertAlmostEqual(json.loads(answer)["samples"]["y"]["re"][-1], math.sin(1), delta=1e-12)

    def test_the_program_solves_and_serves_its_page(self):
        for binary in self.prefix / "bin/dtmm", self.unpacked / "usr/bin/dtmm":
            with self.subTest(binary), Server(binary=binary) as server:
                self.assert_solved(run(binary, "solve", "-", input=json.dumps(JOB)))
                self.assert_solved(server.request("POST", "/v1/solve", JOB).body)
                for path in "/", "/openapi.json", "/assets/chart.js":
                    self.assertEqual(server.request("GET", path).status, 200, path)

    def test_the_c_example_of_the_docs_builds_through_pkg_config(self):
        example = next(block for block in blocks(ROOT / "docs/install.md") if block.language == "c")
        (self.folder / "example.c").write_text(example.text)
        search = {"PKG_CONFIG_PATH": f"{self.prefix}/lib/pkgconfig", "LD_LIBRARY_PATH": f"{self.prefix}/lib"}
        flags = run("pkg-config", "--cflags", "--libs", "dtmm", environment=search).split()
        run("cc", "-std=c99", "-Wall", "-pedantic", "-Werror", "example.c", *flags, cwd=self.folder)
        self.assert_solved(run(self.folder / "a.out", environment=search))
        self.assertIn("[libdtmm.so.1]", run("readelf", "--dynamic", self.folder / "a.out"))

    def test_the_library_exports_its_header_and_nothing_else(self):
        declared = re.findall(r"^DTMM_EXPORT .*?(\w+)\(", (self.prefix / "include/dtmm.h").read_text(), re.M)
        exported = run("nm", "--dynamic", "--defined-only", "--just-symbols", self.prefix / "lib/libdtmm.so")
        self.assertCountEqual(exported.split(), declared)

    def test_the_manual_has_an_entry_for_every_flag(self):
        manual = run("sh", "-c", "man --warnings --local-file share/man/man1/dtmm.1 2>&1", cwd=self.prefix)
        entry = re.compile(r"^ +(--[a-z-]+)", re.M)
        flags = entry.findall(run(self.prefix / "bin/dtmm", "--help"))
        self.assertIn("--port", flags)
        self.assertLessEqual(set(flags), set(entry.findall(manual)))
        self.assertNotIn("warning", manual)

    def test_destdir_stages_the_same_files_and_uninstall_removes_them(self):
        self.assertEqual(self.staged, [f"usr/local/{path}" for path in files_under(self.prefix)])
        self.assertEqual(self.left_by_uninstall, [])

    def test_building_leaves_the_checkout_clean(self):
        self.assertEqual(self.untracked, "")

    def test_the_package_depends_on_what_the_program_loads(self):
        depends = {entry.split()[0] for entry in run("dpkg-deb", "--field", self.deb, "Depends").split(",")}
        self.assertLessEqual({"libc6", "libjansson4", "libopenblas0-pthread", "libsleef3"}, depends)
        self.assertLessEqual(providers(self.unpacked / "usr/bin/dtmm"), depends)

    def test_the_package_carries_the_notices_of_the_embedded_scripts(self):
        notices = (self.unpacked / "usr/share/doc/dtmm/copyright").read_text()
        for words in "Chart.js Contributors", "Khan Academy", "Permission is hereby granted":
            self.assertIn(words, notices)

    def test_the_unit_is_valid_and_confined(self):
        shipped = (self.unpacked / "usr/lib/systemd/system/dtmm.service").read_text()
        unit = self.folder / "dtmm.service"
        unit.write_text(shipped.replace("ExecStart=", f"ExecStart={self.unpacked}"))
        self.assertNotIn("dtmm.service", run("sh", "-c", 'systemd-analyze verify --man=no "$0" 2>&1', unit))
        run("systemd-analyze", "security", "--offline=true", "--threshold=20", unit)  # exposure, of 100
