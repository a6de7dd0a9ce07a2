#!/usr/bin/env python3
"""Measures the CPU time that wakeproof takes beyond parsing, for many programs.

Reads one wakeproof command on each line of standard input. Parsing is the same
command with --dump=ir, which stops once the files are linked.
"""

import argparse
import shlex
import statistics
import sys
from pathlib import Path

from projects import run


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--limit", type=float, default=2.0, metavar="SECONDS")
    limit = parser.parse_args().limit
    times: list[tuple[float, str]] = []
    for line in sys.stdin:
        tool, *words = shlex.split(line, comments=True)
        whole = run([tool, *words], Path.cwd())
        parse = run([tool, "--dump=ir", *words], Path.cwd())
        if whole.status == 2:
            sys.exit(whole.errors)
        name = line.split("#")[-1].strip()
        times.append((max(0.0, whole.seconds - parse.seconds), name))
    if not times:
        parser.error("standard input has no command")
    times.sort(reverse=True)
    for seconds, command in times[:5]:
        print(f"{seconds:5.2f} s  {command}")
    median = statistics.median(seconds for seconds, _ in times)
    slow = sum(seconds > limit for seconds, _ in times)
    print(f"{len(times)} programs, median {median:.2f} s, {slow} over {limit:g} s")
    return 1 if slow else 0


if __name__ == "__main__":
    sys.exit(main())
