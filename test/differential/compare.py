#!/usr/bin/env python3
"""Holds wakeproof against real runs, or against itself on rewritten programs.

The reference is any command that takes a source file where {} stands, runs it
under many schedules, and exits with 0 if all ended and with 1 if one hung. It may
start its output with "crash" to say that the program aborted instead.

With --library, each program is also analyzed without its main. A finding there
is a false alarm if the program was generated without a slip.

Exits with 1 on a false proof, a false alarm, a failed run, or a rewrite that
changes a verdict.
A finding that the reference does not reproduce is listed, and needs reading.
"""

import argparse
import json
import shlex
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from pathlib import Path

import c_generator
import generator
import mutants

FAULTS = {"false proof", "false alarm", "failed run", "changed verdict"}
QUIET = {"both hang", "proved and ends", "same verdict", "does not compile"}
QUIET |= {"library quiet", "library with a slip reported", "library with a slip quiet"}
GENERATORS = {"c": c_generator.program, "cpp": generator.program}


def verdict(tool: str, source: Path, flags: list[str]) -> str:
    standard = [] if source.suffix == ".c" else ["-std=c++20"]
    command = [tool, "--no-cache", "--format=json", str(source), "--", *standard]
    run = subprocess.run([*command, *flags], capture_output=True, text=True)
    if run.returncode == 2 and "error:" in run.stderr and "crash" not in run.stderr:
        return "does not compile"
    if run.returncode not in (0, 1):
        return "failed run"
    if run.returncode == 1:
        return "deadlock"
    entries = json.loads(run.stdout)["verdicts"]
    return str(entries[0]["verdict"]) if entries else "unknown"


def against_reference(tool: str, reference: str, source: Path) -> str:
    ours = verdict(tool, source, [])
    if ours in ("does not compile", "failed run"):
        return ours
    command = [word.replace("{}", str(source)) for word in shlex.split(reference)]
    run = subprocess.run(command, capture_output=True, text=True)
    if run.returncode not in (0, 1) or run.stdout.startswith("crash"):
        return f"{ours}, and the reference gives no answer"
    hangs = run.returncode == 1
    if ours == "deadlock":
        return "both hang" if hangs else "finding not reproduced"
    if ours == "proved":
        return "false proof" if hangs else "proved and ends"
    return f"{ours} and {'hangs' if hangs else 'ends'}"


def without_main(tool: str, source: Path) -> str:
    ours = verdict(tool, source, ["-DLIBRARY"])
    if ours in ("does not compile", "failed run"):
        return ours
    if int(source.stem.removeprefix("seed")) % 2:
        return f"library with a slip {'reported' if ours == 'deadlock' else 'quiet'}"
    return "false alarm" if ours == "deadlock" else "library quiet"


def against_original(tool: str, original: Path, source: Path) -> str:
    for flags in (list[str](), ["-DBUG"]):
        ours = verdict(tool, source, flags)
        if ours in ("does not compile", "failed run"):
            return ours
        if ours != verdict(tool, original, flags):
            return "changed verdict"
    return "same verdict"


def programs(options: argparse.Namespace) -> Iterator[tuple[Path, str, Path]]:
    """Each program's path, its text, and the file that it was made from."""
    if options.mode == "generate":
        for seed in range(options.first, options.first + options.count):
            path = options.keep / f"seed{seed}.{options.language}"
            yield path, GENERATORS[options.language](seed), path
    for original in options.files:
        edit = mutants.mutants if options.mode == "mutate" else mutants.rewrites
        for name, text in edit(original.read_text()):
            path = options.keep / f"{original.stem}-{name}{original.suffix}"
            yield path, text, original


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("mode", choices=["generate", "mutate", "rewrite"])
    parser.add_argument("files", nargs="*", type=Path, help="correct programs")
    parser.add_argument("--tool", default="build/bin/wakeproof")
    parser.add_argument("--reference", help="needed except to rewrite")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=100, help="how many seeds")
    parser.add_argument("--language", choices=GENERATORS, default="cpp")
    parser.add_argument("--library", action="store_true", help="also without main")
    parser.add_argument("--keep", type=Path, default=Path("build/differential"))
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_intermixed_args()
    if options.mode != "rewrite" and not options.reference:
        parser.error(f"{options.mode} needs --reference")
    if options.library and options.mode != "generate":
        parser.error("--library needs generated programs")
    options.keep.mkdir(parents=True, exist_ok=True)

    def judge(program: tuple[Path, str, Path]) -> list[str]:
        path, text, original = program
        path.write_text(text)
        if options.mode == "rewrite":
            outcomes = [against_original(options.tool, original, path)]
        else:
            outcomes = [against_reference(options.tool, options.reference, path)]
        if options.library:
            outcomes.append(without_main(options.tool, path))
        for outcome in outcomes:
            if outcome not in QUIET:
                print(f"{path}: {outcome}", flush=True)
        return outcomes

    with ThreadPoolExecutor(options.jobs) as pool:
        tally = Counter(chain.from_iterable(pool.map(judge, programs(options))))
    for outcome, count in sorted(tally.items()):
        print(f"{count:5} {outcome}")
    return 1 if FAULTS & tally.keys() or not tally else 0


if __name__ == "__main__":
    sys.exit(main())
