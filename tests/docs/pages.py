"""Reads the Markdown pages: their fenced blocks, shell commands, links and anchors."""

import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/**/*.md"))]
FENCE = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)


@dataclass
class Block:
    place: str
    language: str
    text: str
    answer: "Block | None" = None  # a `jsonc` or `text` block that follows with no prose in between


def blocks(page: Path) -> list[Block]:
    text = page.read_text()
    found: list[Block] = []
    end_of_last = 0
    for fence in FENCE.finditer(text):
        block = Block(f"{page.name}:{len(text[:fence.end(1)].splitlines())}", fence[1], fence[2])
        if found and block.language in ("jsonc", "text") and text[end_of_last:fence.start()].isspace():
            found[-1].answer = block
        found.append(block)
        end_of_last = fence.end()
    return found


def commands(block: Block) -> Iterator[str]:
    """A command goes on over as many lines as the shell needs: quotes, backslashes, here-documents."""
    command = ""
    for line in block.text.splitlines(keepends=True):
        command += line
        complaint = subprocess.run(["bash", "-nc", command], capture_output=True).stderr
        if not complaint and not line.endswith("\\\n"):
            yield command
            command = ""
    if command:
        raise ValueError(f"{block.place}: the shell cannot read {command!r}")


def prose(page: Path) -> str:
    return FENCE.sub("", page.read_text())


def relative_links(page: Path) -> list[tuple[str, str]]:
    """The text of each, and its target."""
    text = re.sub(r"`[^`\n]*`", "code", prose(page))
    links = re.findall(r'(?:\[([^\[\]]*)\]\(|(?:src|href)=")([^)"\s]+)', text)
    return [(label, target) for label, target in links if not re.match(r"\w+:", target)]


def anchor_of(heading: str) -> str:
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def anchors(page: Path) -> set[str]:
    return set(map(anchor_of, re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)))
