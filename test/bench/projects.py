#!/usr/bin/env python3
"""Measures wakeproof against `clang -fsyntax-only` on configured projects.

Prints a Markdown table of CPU time ratios and peak memory. The project's files
stay as they are: the edit is made to a copy.
"""

import argparse
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

SOURCES = {".c", ".cc", ".cpp", ".cxx", ".c++", ".C"}
LAUNCHERS = {"ccache", "sccache", "distcc", "icecc"}
OUTPUT_FLAGS = {"-o", "-MF", "-MT", "-MQ"}
REJECTED = re.compile(r"(?:unknown argument:?|unsupported option) '([^']+)'")
VERDICTS = ["proved", "bounded", "unknown", "deadlock"]


@dataclass(frozen=True)
class Compile:
    directory: Path
    file: Path
    is_cxx: bool
    flags: list[str]


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_megabytes: float
    status: int
    output: str
    errors: str


def run(command: list[str], directory: Path) -> Run:
    """Time counts all processes together, and memory the largest."""
    with tempfile.TemporaryFile("w+", errors="replace") as output:
        with tempfile.TemporaryFile("w+", errors="replace") as errors:
            child = subprocess.Popen(
                command, cwd=directory, stdout=output, stderr=errors
            )
            _, status, usage = os.wait4(child.pid, 0)
            child.returncode = os.waitstatus_to_exitcode(status)
            output.seek(0)
            errors.seek(0)
            return Run(
                usage.ru_utime + usage.ru_stime,
                usage.ru_maxrss / 1024,
                child.returncode,
                output.read(),
                errors.read(),
            )


def read_compiles(build: Path) -> list[Compile]:
    compiles: dict[Path, Compile] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        directory = build / entry["directory"]
        file = (directory / entry["file"]).resolve()
        if file.suffix not in SOURCES or file in compiles:
            continue
        words = entry.get("arguments") or shlex.split(entry["command"])
        while Path(words[0]).name in LAUNCHERS:
            words = words[1:]
        flags = [
            word
            for before, word in zip(words, words[1:])
            if not {before, word} & OUTPUT_FLAGS
            and not word.startswith(("-W", "-M"))
            and word not in ("-c", entry["file"], str(file))
        ]
        is_cxx = file.suffix != ".c" or "++" in Path(words[0]).name
        compiles[file] = Compile(directory, file, is_cxx, flags)
    return list(compiles.values())


def parse_seconds(clang: str, unit: Compile) -> float:
    mode = "--driver-mode=" + ("g++" if unit.is_cxx else "gcc")
    command = [clang, mode, "-fsyntax-only", *unit.flags, str(unit.file)]
    result = run(command, unit.directory)
    kept = [f for f in unit.flags if f not in REJECTED.findall(result.errors)]
    if kept != unit.flags:
        return parse_seconds(clang, replace(unit, flags=kept))
    if result.status != 0:
        print(f"{unit.file} does not compile with {clang}", file=sys.stderr)
    return result.seconds


def write_database(build: Path, into: Path, unit: Compile) -> Path:
    """Copies the database and the unit's file. Returns the latter's copy."""
    copy = into / unit.file.name
    copy.write_bytes(unit.file.read_bytes())
    entries: list[dict[str, object]] = [
        {**entry, "directory": str(build / entry["directory"])}
        for entry in json.loads((build / "compile_commands.json").read_text())
        if (build / entry["directory"] / entry["file"]).resolve() != unit.file
    ]
    compiler = "c++" if unit.is_cxx else "cc"
    flags = ["-iquote", str(unit.file.parent), *unit.flags]
    entries.append(
        {
            "directory": str(unit.directory),
            "file": str(copy),
            "arguments": [compiler, *flags, str(copy)],
        }
    )
    (into / "compile_commands.json").write_text(json.dumps(entries))
    return copy


def measure(build: Path, options: argparse.Namespace) -> list[str]:
    units = read_compiles(build)
    with ThreadPoolExecutor(options.jobs) as pool:
        sample = units[::options.sample]
        parses = list(pool.map(lambda u: parse_seconds(options.clang, u), sample))
    parse = sum(parses) * len(units) / len(sample)
    ranked = sorted(zip(parses, sample), key=lambda pair: pair[0])
    chosen = [p for p in ranked if p[1].file.name == options.edit] or ranked
    own_parse, edited = chosen[len(chosen) // 2]

    with tempfile.TemporaryDirectory() as scratch:
        copy = write_database(build, Path(scratch), edited)

        def analyze() -> Run:
            result = run(
                [str(options.tool.resolve()), "-p", scratch, "--format=json"]
                + [f"--cache-dir={scratch}/cache", f"-j{options.jobs}"],
                build,
            )
            if not result.output:
                sys.exit(f"wakeproof failed on {build}:\n{result.errors}")
            return result

        cold = analyze()
        unchanged = analyze()
        # Moves every line, as most edits do to the code below them.
        copy.write_bytes(b"int wakeproof_edit(void);\n" + copy.read_bytes())
        after_edit = analyze()

    if unchanged.output != cold.output:
        sys.exit(f"the cache changed the report on {build}")
    if cold.status == 2:
        print(f"some files of {build} failed:\n{cold.errors}", file=sys.stderr)
    report = json.loads(cold.output)
    verdicts = Counter(entry["verdict"] for entry in report["verdicts"])
    waits = {
        (wait["file"], wait["line"], key == "waits" and entry["verdict"] != "unknown")
        for entry in report["verdicts"]
        for key in ("waits", "unreachedWaits")
        for wait in entry[key]
    }
    covered = sum(is_covered for _, _, is_covered in waits)
    extra = (after_edit.seconds - unchanged.seconds) / own_parse
    return [
        build.parent.name if build.name == "build" else build.name,
        str(len(units)),
        f"{parse:.1f} s",
        f"{cold.seconds / parse:.2f}",
        f"{unchanged.seconds / parse:.3f}",
        f"{extra:.1f} ({edited.file.name})",
        f"{cold.peak_megabytes:.0f} MB",
        ", ".join(f"{verdicts[name]} {name}" for name in VERDICTS if verdicts[name]),
        f"{covered} of {len({wait[:2] for wait in waits})}",
        str(len(report["findings"])),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("builds", nargs="+", type=Path, metavar="BUILD")
    parser.add_argument("--tool", default="build/bin/wakeproof", type=Path)
    parser.add_argument("--clang", default="clang-19")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument(
        "--edit", metavar="NAME", help="the file to edit (default: the median one)"
    )
    parser.add_argument(
        "--sample", type=int, default=1, metavar="N", help="clang parses each N-th file"
    )
    options = parser.parse_args()
    for build in options.builds:
        if not (build / "compile_commands.json").is_file():
            parser.error(f"{build} has no compile_commands.json")

    heads = ["project", "files", "parse", "cold", "unchanged", "one file edited"]
    heads += ["peak memory", "entries", "waits covered", "findings"]
    print("| " + " | ".join(heads) + " |\n" + "|---" * len(heads) + "|")
    for build in options.builds:
        print("| " + " | ".join(measure(build.resolve(), options)) + " |", flush=True)


if __name__ == "__main__":
    main()
