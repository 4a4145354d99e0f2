"""Seeds a fuzzer and runs it: briefly and from a fixed seed, or for a given time.

An input that breaks a promise is saved in build/fuzz. Once mended, it belongs in tests/fuzz/findings.
"""

import argparse
import hashlib
import json
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
HERE = ROOT / "tests/fuzz"
BUILD = ROOT / "build/fuzz"
LONGEST = 4096
SHORT_RUNS = {"formula": 20000, "job": 2500}


def known_jobs() -> Iterator[dict[str, Any]]:
    # Small systems, open ends and each notation, most of which finish within the fuzzers' time limit.
    yield from json.loads((HERE / "seeds.json").read_bytes())
    for path in sorted(ROOT.glob("api/examples/*.json")):
        yield json.loads(path.read_bytes())
    for path in sorted(ROOT.glob("tests/api/cases/*.json")):
        cases = json.loads(path.read_bytes())
        yield from (case["job"] for case in cases if isinstance(case.get("job"), dict))


def formula_lines(job: dict[str, Any]) -> Iterator[str]:
    """The job in the form that formula.c reads. What is no formula becomes the number 2."""
    equations = job.get("equations", job.get("equation", ""))
    yield "\t".join(map(str, equations)) if isinstance(equations, list) else str(equations).replace("\n", ";")
    for field, mark in ("parameters", ":"), ("functions", "@"):
        if isinstance(job.get(field), dict):
            for name, value in job[field].items():
                yield f"{name}{mark}{value if isinstance(value, (str, int, float)) else 2}"
    if isinstance(job.get("eigen"), dict):
        yield f"{job['eigen'].get('parameter')}:2"
    if isinstance(job.get("conditions"), list):
        yield from map(str, job["conditions"])


def write_seeds(target: str, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for job in known_jobs():
        text = json.dumps(job, ensure_ascii=False) if target == "job" else "\n".join(formula_lines(job))
        seed = text.encode(errors="replace")
        if len(seed) <= LONGEST:
            (folder / hashlib.sha1(seed).hexdigest()).write_bytes(seed)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", choices=sorted(SHORT_RUNS))
    parser.add_argument("--seconds", type=int, help="run this long, on a corpus that is kept between runs")
    arguments = parser.parse_args()
    target = arguments.target

    if arguments.seconds:
        corpus, length = BUILD / f"corpus-{target}", [f"-max_total_time={arguments.seconds}"]
    else:
        corpus, length = BUILD / f"short-{target}", ["-seed=1", f"-runs={SHORT_RUNS[target]}"]
        shutil.rmtree(corpus, ignore_errors=True)
    write_seeds(target, corpus)

    # With the solver's many branches, the entropic schedule costs several times as much as the jobs.
    command = [BUILD / f"fuzz-{target}", *length, f"-max_len={LONGEST}", f"-dict={HERE}/words.dict",
               "-timeout=60", "-reload=0", "-entropic=0", f"-artifact_prefix={BUILD}/{target}-",
               "-verbosity=0", "-print_funcs=0", "-print_final_stats=1",
               corpus, *HERE.glob(f"findings/{target}")]
    environment = {"OPENBLAS_NUM_THREADS": "1", "UBSAN_OPTIONS": "halt_on_error=1", **os.environ}
    return subprocess.run(list(map(str, command)), env=environment).returncode


if __name__ == "__main__":
    sys.exit(main())
