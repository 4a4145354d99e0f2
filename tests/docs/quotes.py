"""Compares an answer that a page quotes with the real one. A quote may leave parts out, and round."""

import json
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

# These differ from run to run, or with the processor's vector width.
UNSTEADY_FIELDS = {"error_estimate", "seconds"}
UNSTEADY_TEXT = re.compile(r"error estimate.*", re.IGNORECASE)
# The relative difference that any number may have. The program prints up to 12 digits, and fewer where the
# error estimate is larger.
SLACK = Decimal("1e-10")

STRING_OR_COMMENT = re.compile(r'("(?:\\.|[^"\\])*")|//[^\n]*|/\*.*?\*/', re.DOTALL)
NUMBER = re.compile(r"(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)")


def number_agrees(quoted: Decimal, real: Decimal) -> bool:
    """To within one unit of the last decimal shown. A number without decimals claims all its digits."""
    digits, _, exponent = f"{quoted:e}".partition("e")
    last_place = Decimal(10) ** (int(exponent) - len(digits.partition(".")[2]))
    is_rounded = last_place < 1 or "." in digits and last_place > 1
    slack = SLACK * (abs(quoted) or 1)
    return abs(quoted - real) <= (max(last_place, slack) if is_rounded else slack)


def is_part(quoted: Any, real: Any) -> bool:
    """An object may leave out members, and a list of objects may leave out items."""
    if isinstance(quoted, dict):
        return isinstance(real, dict) and all(
            name in real and (name in UNSTEADY_FIELDS or is_part(value, real[name]))
            for name, value in quoted.items())
    if isinstance(quoted, list):
        if not isinstance(real, list):
            return False
        if quoted and isinstance(quoted[0], dict):
            rest = iter(real)
            return all(any(is_part(item, other) for other in rest) for item in quoted)
        return len(quoted) == len(real) and all(map(is_part, quoted, real))
    if isinstance(quoted, Decimal):
        return isinstance(real, Decimal) and number_agrees(quoted, real)
    return bool(quoted == real)


def objects_in(value: Any) -> Iterator[dict[str, Any]]:
    if isinstance(value, dict):
        yield value
        for member in value.values():
            yield from objects_in(member)


def json_agrees(quoted: str, real: str) -> bool:
    """The quote may have comments, and may be members of any object in the answer, without their braces."""
    bare = STRING_OR_COMMENT.sub(lambda found: found[1] or "", quoted).strip()
    part, whole = (json.loads(text, parse_float=Decimal, parse_int=Decimal)
                   for text in (bare if bare.startswith("{") else f"{{{bare}}}", real))
    return any(is_part(part, candidate) for candidate in objects_in(whole))


def words_and_numbers(line: str) -> list[str | Decimal]:
    pieces = NUMBER.split(UNSTEADY_TEXT.sub("", line))
    return [Decimal(piece) if i % 2 else "".join(piece.split()) for i, piece in enumerate(pieces)]


def lines_not_printed(quoted: str, real: str) -> list[str]:
    """The quoted lines must all occur, in their order."""
    rest = [words_and_numbers(line) for line in real.splitlines()]
    missing = []
    for line in filter(str.strip, quoted.splitlines()):
        wanted = words_and_numbers(line)
        place = next((i for i, printed in enumerate(rest) if is_part(wanted, printed)), None)
        if place is None:
            missing.append(line)
        else:
            del rest[:place + 1]
    return missing
