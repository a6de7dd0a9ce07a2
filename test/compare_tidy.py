#!/usr/bin/env python3
"""Checks that the clang-tidy plugin says of each file what the tool says.

Warnings and notes must agree in place, text and order. Compiler flags follow
"--". Exits with 1 if a file differs or cannot be analyzed.
"""

import argparse
import difflib
import re
import subprocess
import sys
from pathlib import Path

BUILD = Path(__file__).resolve().parent.parent / "build"
DIAGNOSTIC = re.compile(r"(?:(.+?):(\d+):(\d+): )?(warning|note|error): (.*)")
SETTINGS = (
    "{Checks: '-*,deadlock-*', HeaderFilterRegex: '.*', SystemHeaders: true,"
    " CheckOptions: {deadlock.OfferFixes: false}}"
)


def findings(command: list[str], statuses: set[int]) -> list[list[str]]:
    """Each warning with its notes."""
    run = subprocess.run(
        command, capture_output=True, text=True, errors="replace", check=False
    )
    found: list[list[str]] = []
    if run.returncode not in statuses:
        found.append([f"{command[0]} failed: {run.stderr}"])
    for text in run.stdout.splitlines():
        if match := DIAGNOSTIC.fullmatch(text):
            file, line, column, level, words = match.groups()
            if level != "note" or not found:
                found.append([])
            place = f"{Path(file).resolve()}:{line}:{column}" if file else ""
            found[-1].append(f"{place}: {level}: {words}")
    return sorted(found)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tool", default=str(BUILD / "bin/wakeproof"))
    parser.add_argument("--plugin", default=str(BUILD / "lib/WakeproofTidy.so"))
    parser.add_argument("--clang-tidy", default="clang-tidy-19")
    parser.add_argument("files", nargs="+")
    words = sys.argv[1:]
    dashes = words.index("--") if "--" in words else len(words)
    options = parser.parse_args(words[:dashes])

    total = differing = 0
    for file in options.files:
        # The two have different default standards.
        standard = [] if file.endswith(".c") else ["-xc++", "-std=c++20"]
        rest = [file, "--", "-w", *standard, *words[dashes + 1:]]
        tool = findings([options.tool, "--no-cache", *rest], {0, 1})
        plugin = findings(
            [options.clang_tidy, f"--load={options.plugin}"]
            + [f"--config={SETTINGS}", *rest],
            {0},
        )
        total += len(tool)
        if tool != plugin:
            differing += 1
            difference = difflib.unified_diff(
                sum(tool, []), sum(plugin, []), "tool", "plugin", lineterm=""
            )
            print(file, *difference, sep="\n")
    count = len(options.files)
    print(f"{count} files, {total} findings, {differing} files differ")
    return 1 if differing else 0


if __name__ == "__main__":
    sys.exit(main())
