"""Holds the output that the README and the manual show against the tool.

Usage: manual.py [--update] WAKEPROOF, from the project's root.
"""

import difflib
import re
import shlex
import subprocess
import sys
from pathlib import Path

SESSION = re.compile(r"```console\n\$ wakeproof (.*)\n((?:.*\n)*?)```")
SOURCE_LINE = re.compile(r" *[\d+]+ \|| +\| *\^")


def output(tool: str, arguments: str) -> str:
    run = subprocess.run(
        [tool, "--no-cache", *shlex.split(arguments)],
        capture_output=True, text=True,
    )
    if run.returncode not in (0, 1):
        sys.exit(run.stderr)
    return "".join(
        line.removeprefix("docs/examples/")
        for line in (run.stdout + run.stderr).splitlines(keepends=True)
        if not SOURCE_LINE.match(line)
    )


def main() -> int:
    pages = sorted(Path("docs/checks").glob("*.md"))
    pages += [Path("docs/schedulers.md"), Path("README.md")]
    stale = 0
    for page in pages:
        old = page.read_text()
        new = SESSION.sub(
            lambda shown: f"```console\n$ wakeproof {shown[1]}\n"
            f"{output(sys.argv[-1], shown[1])}```",
            old,
        )
        if "--update" in sys.argv:
            page.write_text(new)
        elif new != old:
            stale += 1
            sys.stdout.writelines(difflib.unified_diff(
                old.splitlines(True), new.splitlines(True), str(page), "tool"
            ))
    if stale:
        print("If the new output is right, run this script with --update.")
    return 1 if stale or not pages else 0


if __name__ == "__main__":
    sys.exit(main())
