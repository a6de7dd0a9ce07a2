#!/usr/bin/env python3
"""Seeds faults into configured projects, one at a time, and counts those found.

A fault is found if wakeproof reports something that it does not report without
it. The project's files stay as they are: the faults go into a copy.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Fault:
    project: str
    file: str
    lines: str
    edit: str
    kind: str

    def seed(self, text: bytes) -> bytes:
        lines = text.split(b"\n")
        old, _, new = self.edit.encode().partition(b">")
        for number in map(int, self.lines.split(",")):
            line = lines[number - 1]
            lines[number - 1] = b";" if old == b"drop" else line.replace(old, new)
            if lines[number - 1] == line:
                sys.exit(f"{self.file}:{number} is not the line that was meant")
        return b"\n".join(lines)


def read_faults(table: Path) -> list[Fault]:
    rows = table.read_text().splitlines()
    return [Fault(*row.split("\t")) for row in rows if not row.startswith("#")]


def copy_project(build: Path, into: Path) -> Path:
    """Copies the folder that holds both the sources and the build folder."""
    entries = json.loads((build / "compile_commands.json").read_text())
    top = Path(os.path.commonpath([build, *(entry["file"] for entry in entries)]))
    shutil.copytree(top, into, symlinks=True)
    database = into / build.relative_to(top) / "compile_commands.json"
    database.write_text(database.read_text().replace(str(top), str(into)))
    return database.parent


def findings(tool: Path, build: Path, cache: Path) -> dict[str, str]:
    run = subprocess.run(
        [tool, "-p", build, "--format=json", f"--cache-dir={cache}"],
        capture_output=True,
        text=True,
    )
    if run.returncode not in (0, 1):
        sys.exit(f"wakeproof failed:\n{run.stderr}")
    report = json.loads(run.stdout)
    return {found["fingerprint"]: found["check"] for found in report["findings"]}


def try_faults(tool: Path, build: Path, faults: list[Fault]) -> int:
    found = 0
    with tempfile.TemporaryDirectory() as scratch:
        top, cache = Path(scratch, "project"), Path(scratch, "cache")
        copy = copy_project(build, top)
        before = findings(tool, copy, cache)
        for fault in faults:
            path = min(top.rglob(fault.file), key=lambda path: len(path.parts))
            original = path.read_bytes()
            path.write_bytes(fault.seed(original))
            after = findings(tool, copy, cache)
            path.write_bytes(original)
            checks = sorted({after[new] for new in after.keys() - before.keys()})
            found += bool(checks)
            place = f"{fault.file}:{fault.lines}"
            outcome = ", ".join(checks) or "missed"
            print(f"| {fault.project} | {place} | {fault.kind} | {outcome} |")
            sys.stdout.flush()
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("builds", nargs="+", type=Path, metavar="PROJECT/build")
    parser.add_argument("--tool", default="build/bin/wakeproof", type=Path)
    parser.add_argument(
        "--faults", default=Path(__file__).with_suffix(".tsv"), type=Path
    )
    options = parser.parse_args()
    print("| project | place | fault | reported as |\n|---|---|---|---|")
    found = seeded = 0
    for build in (named.resolve() for named in options.builds):
        faults = [
            fault
            for fault in read_faults(options.faults)
            if fault.project == build.parent.name
        ]
        if not faults:
            parser.error(f"{options.faults} has no fault for {build.parent.name}")
        found += try_faults(options.tool.resolve(), build, faults)
        seeded += len(faults)
    print(f"found {found} of {seeded}")


if __name__ == "__main__":
    main()
