#!/usr/bin/env python3
"""Runs wakeproof, ThreadSanitizer, Helgrind and clang-tidy on the manual's examples.

Each faulty example has a twin whose name ends in "-fixed". A tool scores if it
reports on the first. It raises a false alarm if it reports on the second.
"""

import argparse
import re
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[2] / "docs" / "examples"
RUNS = 5
PATIENCE_SECONDS = 3
TIDY_CHECKS = [
    "concurrency-*",
    "bugprone-spuriously-wake-up-functions",
    "bugprone-infinite-loop",
    "bugprone-unused-raii",
    "clang-analyzer-unix.BlockInCriticalSection",
    "clang-analyzer-alpha.unix.PthreadLock",
]


def outcome(command: list[str], report: str, runs: int = 1) -> str:
    """A run that hangs or aborts says that something is wrong, but not what."""
    result = "-"
    for _ in range(runs):
        limit = ["timeout", "-k1", str(PATIENCE_SECONDS)] if runs > 1 else []
        run = subprocess.run([*limit, *command], capture_output=True, text=True)
        if re.search(report, run.stdout + run.stderr):
            return "reports"
        if run.returncode in (124, 137, -9):
            return "hangs"
        if run.returncode in (134, -6):
            result = "aborts"
    return result


def tools(options: argparse.Namespace, scratch: str) -> dict[str, Callable[[str], str]]:
    def build(source: str, *flags: str) -> str:
        compiler = [f"clang++-{options.llvm}", "-std=c++17", "-gdwarf-4", "-pthread"]
        subprocess.run([*compiler, *flags, source, "-o", f"{scratch}/a"], check=True)
        return f"{scratch}/a"

    tidy = [
        f"clang-tidy-{options.llvm}",
        "--allow-enabling-analyzer-alpha-checkers",
        "--config={Checks: '-*," + ",".join(TIDY_CHECKS) + "'}",
    ]
    return {
        "wakeproof": lambda source: outcome(
            [options.tool, "--no-cache", source, "--", "-std=c++17"], "warning:"
        ),
        "ThreadSanitizer": lambda source: outcome(
            [build(source, "-fsanitize=thread")], "WARNING: ThreadSanitizer", RUNS
        ),
        "Helgrind": lambda source: outcome(
            ["valgrind", "--tool=helgrind", build(source)],
            r"lock order .* violated|re-lock|still holds|data race|dubious",
            RUNS,
        ),
        "clang-tidy": lambda source: outcome(
            [*tidy, source, "--", "-std=c++17"], "warning:"
        ),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tool", default="build/bin/wakeproof")
    parser.add_argument("--llvm", default="19")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        judges = tools(options, scratch)
        print("| example | " + " | ".join(judges) + " |")
        print("|---" * (len(judges) + 1) + "|")
        for fixed in sorted(EXAMPLES.glob("*-fixed.cpp")):
            name = fixed.stem.removesuffix("-fixed")
            # Starvation is reported only on request.
            if name == "starvation":
                continue
            cells = [
                judge(str(EXAMPLES / f"{name}.cpp"))
                + (", also on the fix" if judge(str(fixed)) == "reports" else "")
                for judge in judges.values()
            ]
            print(f"| {name} | " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    main()
