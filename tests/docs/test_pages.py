"""What the README and docs/ print is true: jobs solve, requests succeed, and links lead somewhere."""

import re
import tempfile
import unittest
from pathlib import Path

from tests.docs.pages import PAGES, ROOT, anchors, blocks, commands, relative_links
from tests.support.commands import run
from tests.support.processes import BINARY, Server

# Whatever address a command names, it reaches the test's server. Its headers are kept under its number.
PRELUDE = """
set -e -o pipefail
curl() { command curl -q --noproxy '*' --connect-to "::127.0.0.1:$PORT" -m 60 -D "$REQUEST.headers" "$@"; }
dtmm() { build/dtmm "$@"; }
"""
REQUEST = re.compile(r"(^|[ (|])curl ", re.MULTILINE)
OTHER_COMMAND = re.compile(r"\bdtmm solve |^cat >|^\w+=\S*$")


def with_next_text(page):
    found = blocks(page)
    return zip(found, [block.text for block in found[1:]] + [""])


def printed_commands(page):
    """Each with the statuses that it may get: any success, or the one that the next block shows."""
    for block, following in with_next_text(page):
        if block.language in ("sh", "bash", "") and re.search(r"curl |dtmm solve |cat >", block.text):
            statuses = "|".join([r"2\d\d", *re.findall(r'"status": ?(\d{3})', following)])
            for command in commands(block):
                if REQUEST.search(command) or OTHER_COMMAND.search(command):
                    yield block.place, command, statuses


class Pages(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.server = cls.enterClassContext(Server("--solve-timeout", 60))

    def test_every_job_solves(self):
        jobs = [pair for page in PAGES for pair in with_next_text(page) if pair[0].language == "json"]
        self.assertTrue(jobs)
        for job, following in jobs:
            with self.subTest(job.place):
                reply = self.server.request("POST", "/v1/solve", job.text.encode())
                self.assertEqual(reply.status, 200, reply.body)
                for point in reply.json.get("results", []):
                    if "error" in point:
                        self.assertIn(point["error"]["code"], following, "the docs do not show this failure")

    def run_commands(self, printed, folder):
        (folder / "api").symlink_to(ROOT / "api")
        (folder / "build").mkdir()
        (folder / "build/dtmm").symlink_to(BINARY)
        script = PRELUDE + "".join(f"REQUEST={n}\n{command}" for n, (_, command, _) in enumerate(printed))
        run("bash", "-xc", script, cwd=folder, input="", environment={"PORT": str(self.server.port)})
        for n, (place, command, statuses) in enumerate(printed):
            if REQUEST.search(command):
                headers = (folder / f"{n}.headers").read_text()
                self.assertRegex(headers, rf"HTTP/1.1 ({statuses}) ", f"{place}: {command}")

    def test_every_command_succeeds(self):
        printed = {page.name: list(printed_commands(page)) for page in PAGES}
        self.assertTrue(any(printed.values()))
        for name in filter(printed.get, printed):
            with self.subTest(name), tempfile.TemporaryDirectory() as folder:
                self.run_commands(printed[name], Path(folder))

    def test_every_relative_link_leads_somewhere(self):
        links = [(page, link) for page in PAGES for link in relative_links(page)]
        self.assertTrue(links)
        for page, link in links:
            with self.subTest(page=page.name, link=link):
                path, _, anchor = link.partition("#")
                target = page.parent / path if path else page
                self.assertTrue(target.exists())
                if anchor:
                    self.assertIn(anchor, anchors(target))

    def test_the_flags_in_the_docs_are_those_of_the_program(self):
        flag = re.compile(r"--[a-z][a-z-]+")
        offered = set(flag.findall(run(BINARY, "--help")))
        described = {name for page in PAGES if page.name in ("operation.md", "command-line.md")
                     for name in flag.findall(page.read_text())}
        self.assertIn("--port", offered)
        self.assertEqual((offered ^ described) - {"--help", "--version"}, set())

        for path in ROOT / "Dockerfile", *ROOT.glob("docker/**/*.yaml"), *ROOT.glob("server/package/dtmm.*"):
            for name in re.findall(r"(?<!\{)\bDTMM_(?!SIMD)(\w+)", path.read_text()):
                self.assertIn("--" + name.lower().replace("_", "-"), offered, path)
