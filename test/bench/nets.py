#!/usr/bin/env python3
"""Measures "wakeproof net" beside SPIN's verifier on a folder of PNML nets.

Prints a Markdown table. Exits with 1 if the two disagree on a count, or if a
net that has a target misses it.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import xml.etree.ElementTree as xml
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

LEAST_SPEEDUP = 5
# Below this, starting the programs takes longer than the search.
LEAST_MARKINGS = 1_000_000


@dataclass
class Target:
    """What a net of the Model Checking Contest must meet, beside the speed."""

    most_bytes: int | None
    # What LoLA 2.0 visits to show that the net cannot deadlock.
    most_visited: int


TARGETS = {
    "Kanban-PT-00005": Target(32, 281),
    "FMS-PT-00005": Target(32, 334),
    "Peterson-PT-3": Target(None, 225_492),
}


@dataclass
class Transition:
    takes: Counter[str] = field(default_factory=Counter)
    gives: Counter[str] = field(default_factory=Counter)
    inhibitors: list[tuple[str, int]] = field(default_factory=list)

    def promela(self) -> str:
        guards = [f"{p} >= {n}" for p, n in self.takes.items()]
        guards += [f"{p} < {n}" for p, n in self.inhibitors]
        effect = self.gives.copy()
        effect.subtract(self.takes)
        updates = [f"{p} = {p} + ({n})" for p, n in effect.items() if n]
        guard = " && ".join(guards) or "true"
        return f"d_step {{ {guard} -> {'; '.join(updates) or 'skip'} }}"


def number(element: xml.Element, label: str, default: int) -> int:
    return int(element.findtext(f"{{*}}{label}/{{*}}text", str(default)))


def is_inhibitor(arc: xml.Element) -> bool:
    spellings = [arc.get("type")]
    spellings += [label.get("value") for label in arc.findall("{*}type")]
    spellings += [
        "".join(label.itertext()).strip()
        for label in arc.findall("{*}arctype")
    ]
    return "inhibitor" in spellings


def promela(net: Path) -> str:
    """One process with one atomic step a transition: a state is a marking.

    A place is a byte and has no overflow check, which favours SPIN. An
    overflow would show as a count that differs from ours.
    """
    root = xml.parse(net).getroot()
    places = root.findall(".//{*}place")
    names = {p.get("id"): f"p{index}" for index, p in enumerate(places)}
    steps = {t.get("id"): Transition() for t in root.findall(".//{*}transition")}
    for arc in root.findall(".//{*}arc"):
        source, target = arc.get("source"), arc.get("target")
        weight = number(arc, "inscription", 1)
        if source in steps:
            steps[source].gives[names[target]] += weight
        elif is_inhibitor(arc):
            steps[target].inhibitors.append((names[source], weight))
        else:
            steps[target].takes[names[source]] += weight
    lines = [
        f"byte {names[p.get('id')]} = {number(p, 'initialMarking', 0)};"
        for p in places
    ]
    lines += ["active proctype net() {", "do"]
    lines += [f":: {step.promela()}" for step in steps.values()]
    return "\n".join([*lines, "od", "}", ""])


@dataclass
class Run:
    output: str
    seconds: float
    peak_bytes: int

    def figure(self, pattern: str) -> int:
        match = re.search(pattern, self.output, re.MULTILINE)
        if not match:
            sys.exit(f"nets.py: no '{pattern}' in:\n{self.output}")
        return int(match[1])


def measure(command: list[str], folder: Path) -> Run:
    with subprocess.Popen(
        command,
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as process:
        assert process.stdout
        output = process.stdout.read()
        _, _, usage = os.wait4(process.pid, 0)
    return Run(output, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024)


def build_verifier(net: Path, markings: int, folder: Path) -> list[str]:
    """Returns a command with a stack and a hash table that fit the net."""
    (folder / "net.pml").write_text(promela(net))
    # -o2 keeps places that no guard reads, which SPIN would otherwise hide.
    generate = ["spin", "-o2", "-a", "net.pml"]
    flags = ["-O2", "-DSAFETY", "-DNOREDUCE", "-DVECTORSZ=4096", "-w"]
    for command in generate, ["gcc", *flags, "-o", "pan", "pan.c"]:
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE)
    table = f"-w{markings.bit_length() + 1}"
    return ["./pan", "-E", "-n", f"-m{markings + 1}", table]


def compare(tool: str, net: Path, runs: int, folder: Path) -> list[str]:
    """Prints the net's row, and returns what is wrong with it."""
    count = [tool, "net", "--count", str(net)]
    ours = [measure(count, folder)]
    markings = ours[0].figure(r"^markings: (\d+)")
    if markings < LEAST_MARKINGS:
        return []
    verifier = build_verifier(net, markings, folder)
    theirs = [measure(verifier, folder)]
    for _ in range(runs - 1):
        ours.append(measure(count, folder))
        theirs.append(measure(verifier, folder))
    we = min(ours, key=lambda run: run.seconds)
    spin = min(theirs, key=lambda run: run.seconds)
    idle = measure([*count, "--max-markings=1", "--without=proof"], folder)
    size = (we.peak_bytes - idle.peak_bytes) / markings
    speedup = spin.seconds / we.seconds
    decide = [tool, "net", "--stats", str(net)]
    visited, unreduced = (
        measure(command, folder).figure(r"^stored: (\d+)")
        for command in (decide, [*decide, "--without=structural"])
    )
    print(
        f"| {net.stem} | {markings:,} | {we.seconds:.2f} | {spin.seconds:.2f} "
        f"| {speedup:.1f} | {size:.1f} | {spin.peak_bytes / markings:.0f} "
        f"| {visited:,} | {unreduced:,} |",
        flush=True,
    )

    faults = []
    if spin.figure(r"(\d+) states, stored") != markings:
        faults.append("SPIN counts differently")
    if target := TARGETS.get(net.stem):
        if speedup < LEAST_SPEEDUP:
            faults.append(f"less than {LEAST_SPEEDUP} times as fast as SPIN")
        if target.most_bytes and size > target.most_bytes:
            faults.append(f"more than {target.most_bytes} bytes a marking")
        if visited > target.most_visited:
            faults.append("more markings visited than LoLA")
    return [f"{net.stem}: {fault}" for fault in faults]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tool", type=Path, required=True)
    parser.add_argument("--runs", type=int, default=1, help="keep the best")
    parser.add_argument(
        "--all", action="store_true", help="also nets that have no target"
    )
    parser.add_argument("folder", type=Path)
    options = parser.parse_args()
    nets = sorted(options.folder.resolve().glob("*.pnml"))
    if not nets:
        parser.error(f"{options.folder} holds no .pnml file")
    if not options.all:
        nets = [net for net in nets if net.stem in TARGETS] or nets

    print(f"Nets with at least {LEAST_MARKINGS:,} markings:\n")
    print(
        "| net | markings | CPU s | SPIN's | ratio | bytes a marking | SPIN's "
        "| visited for deadlock | with stubborn sets alone |"
    )
    print("|---" + "|--:" * 8 + "|", flush=True)
    tool = str(options.tool.resolve())
    faults = []
    with tempfile.TemporaryDirectory() as folder:
        for net in nets:
            faults += compare(tool, net, options.runs, Path(folder))
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
