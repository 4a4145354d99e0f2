"""What the README and docs/ print is true: jobs and commands give the answers shown, and links lead there."""

import re
import tempfile
import unittest
from collections import namedtuple
from pathlib import Path

from tests.docs.pages import PAGES, ROOT, anchor_of, anchors, blocks, commands, prose, relative_links
from tests.docs.quotes import json_agrees, lines_not_printed
from tests.support.commands import run
from tests.support.processes import BINARY, Server

# Whatever address a command names, it reaches the test's server. Its headers are kept under its number.
PRELUDE = """
set -e -o pipefail
export LC_ALL=C.UTF-8 COLUMNS=80
curl() { command curl -q -s --noproxy '*' --connect-to "::127.0.0.1:$PORT" -m 60 \\
    -D "$REQUEST.headers" "$@"; }
dtmm() { build/dtmm "$@" $AS_ON_A_TERMINAL; }
"""
REQUEST = re.compile(r"(^|[ (|])curl ", re.MULTILINE)
OTHER_COMMAND = re.compile(r"\bdtmm solve |^cat >|^\w+=\S*$")

Command = namedtuple("Command", "place text statuses answer")


def with_next_text(page):
    found = blocks(page)
    return zip(found, [block.text for block in found[1:]] + [""])


def printed_commands(page):
    """Each with the statuses that it may get, which are any success or the one that the next block shows.
    The last of a block also has the answer that is quoted for it."""
    for block, following in with_next_text(page):
        if block.language in ("sh", "bash", "") and re.search(r"curl |dtmm solve |cat >", block.text):
            statuses = "|".join([r"2\d\d", *re.findall(r'"status": ?(\d{3})', following)])
            runnable = [text for text in commands(block)
                        if REQUEST.search(text) or OTHER_COMMAND.search(text)]
            for n, text in enumerate(runnable, start=1):
                yield Command(block.place, text, statuses, block.answer if n == len(runnable) else None)


def script_for(number, command):
    """What a terminal would show is kept under the command's number. That may be a refusal."""
    if not command.answer:
        return f"REQUEST={number}\n{command.text}"
    summary = "--summary" if command.answer.language == "text" and "--csv" not in command.text else ""
    return (f"(set +x; exec > {number}.output 2>&1; REQUEST={number} AS_ON_A_TERMINAL={summary}\n"
            f"{command.text.replace('build/dtmm', 'dtmm')}) || true\n")


class Pages(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.server = cls.enterClassContext(Server("--solve-timeout", 60))

    def assert_quoted(self, answer, output):
        if answer.language == "jsonc":
            self.assertTrue(json_agrees(answer.text, output), f"{answer.place} is no part of {output[:2000]}")
        else:
            self.assertEqual(lines_not_printed(answer.text, output), [], f"{answer.place}:\n{output}")

    def test_every_job_solves(self):
        jobs = [pair for page in PAGES for pair in with_next_text(page) if pair[0].language == "json"]
        self.assertTrue(jobs)
        for job, following in jobs:
            with self.subTest(job.place):
                reply = self.server.request("POST", "/v1/solve", job.text.encode())
                self.assertEqual(reply.status, 200, reply.body)
                if job.answer:
                    self.assert_quoted(job.answer, reply.body.decode())
                for point in reply.json.get("results", []):
                    if "error" in point:
                        self.assertIn(point["error"]["code"], following, "the docs do not show this failure")

    def run_commands(self, printed, folder):
        (folder / "api").symlink_to(ROOT / "api")
        (folder / "build").mkdir()
        (folder / "build/dtmm").symlink_to(BINARY)
        script = PRELUDE + "".join(script_for(n, command) for n, command in enumerate(printed))
        run("bash", "-xc", script, cwd=folder, input="", environment={"PORT": str(self.server.port)})
        for n, command in enumerate(printed):
            with self.subTest(command.place):
                if REQUEST.search(command.text):
                    headers = (folder / f"{n}.headers").read_text()
                    self.assertRegex(headers, rf"HTTP/1.1 ({command.statuses}) ", command.text)
                if command.answer:
                    self.assert_quoted(command.answer, (folder / f"{n}.output").read_text())

    def test_every_command_succeeds(self):
        printed = {page.name: list(printed_commands(page)) for page in PAGES}
        self.assertTrue(any(printed.values()))
        for name in filter(printed.get, printed):
            with self.subTest(name), tempfile.TemporaryDirectory() as folder:
                self.run_commands(printed[name], Path(folder))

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


class Layout(unittest.TestCase):
    def links(self):
        """The page that each stands on, its text, the file that it leads to, and its anchor."""
        found = [(page, label, *target.partition("#"))
                 for page in PAGES for label, target in relative_links(page)]
        self.assertTrue(found)
        return [(page, label, (page.parent / path).resolve() if path else page, anchor)
                for page, label, path, _, anchor in found]

    def test_every_relative_link_leads_somewhere(self):
        for page, label, target, anchor in self.links():
            with self.subTest(page=page.name, link=label):
                self.assertTrue(target.exists(), target)
                if anchor:
                    self.assertIn(anchor, anchors(target))

    def test_a_link_that_names_a_section_leads_to_a_page_that_has_it(self):
        """When a section moves, a link to its old page still opens, but no longer helps."""
        sections = {page: anchors(page) | {page.stem} for page in PAGES}
        for page, label, target, anchor in self.links():
            if target in sections and not anchor:
                homes = [home.name for home in PAGES if anchor_of(label) in sections[home] and home != page]
                with self.subTest(page=page.name, link=label):
                    self.assertIn(target.name, homes or [target.name])

    def test_the_readme_leads_to_every_page_and_some_page_shows_every_picture(self):
        from_readme = {target for page, _, target, _ in self.links() if page.name == "README.md"}
        self.assertEqual(set(ROOT.glob("docs/*.md")) - from_readme, set())
        from_any = {target for _, _, target, _ in self.links()}
        self.assertEqual(set(ROOT.glob("docs/**/*.png")) - from_any, set())

    def test_every_page_has_one_title_and_well_formed_headings(self):
        for page in PAGES:
            with self.subTest(page.name):
                text = prose(page)
                self.assertRegex(text, r"\A# \S")
                self.assertEqual(re.findall(r"\n(?:# .*|#+[^# ].*)", text), [])


class Quotes(unittest.TestCase):
    def test_a_rounded_part_agrees(self):
        real = '{"order": 2, "samples": {"y": [0.64835, 1.0000000000000002]}, "error_estimate": 3e-15}'
        self.assertTrue(json_agrees('"y": [0.648, 1] // rounded', real))
        self.assertTrue(json_agrees('{"order": 2, "error_estimate": 1e-15}', real))
        self.assertEqual(lines_not_printed("1  -0.125\n", "n E\n0 -0.5\n1 -0.12500\n"), [])

    def test_a_wrong_quote_does_not(self):
        for quoted in '"y": [0.646, 1.4]', '"y": [0.648, 1]', '"y": [0.648]', '"x": [0.648, 1.4]':
            self.assertFalse(json_agrees(quoted, '{"y": [0.64835, 1.4]}'), quoted)
        self.assertEqual(lines_not_printed("b 2\na 1\nc 3.1\n", "a 1\nb 2\nc 3.3\n"), ["a 1", "c 3.1"])
