#!/usr/bin/env python3
"""Measures the language server's re-check against `clang -fsyntax-only`.

A re-check lasts from a change to its diagnostics. The two take turns, and each
figure is the least wall-clock time of all rounds. Compiler flags follow "--".
Prints a Markdown table.
"""

import argparse
import subprocess
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from lsp_client import Client  # noqa: E402


def time_check(client: Client, file: Path, text: str) -> float:
    start = time.monotonic()
    diagnostics = client.check(file, text)
    seconds = time.monotonic() - start
    for diagnostic in diagnostics:
        if diagnostic["code"] == "not-checked":
            sys.exit(f"{file}: {diagnostic['message']}")
    # The answer comes once the server is idle again.
    client.actions(file, 0)
    return seconds


def time_parse(clang: str, file: Path, flags: list[str]) -> float:
    start = time.monotonic()
    subprocess.run([clang, "-fsyntax-only", "-w", *flags, file], check=True)
    return time.monotonic() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tool", default="build/bin/wakeproof")
    parser.add_argument("--clang", default="clang-19")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("files", nargs="+", type=Path)
    words = sys.argv[1:]
    dashes = words.index("--") if "--" in words else len(words)
    options = parser.parse_args(words[:dashes])

    print("| file | parse | first check | re-check | re-check / parse |")
    print("|---|---|---|---|---|")
    for file in (named.resolve() for named in options.files):
        standard = [] if file.suffix == ".c" else ["-xc++", "-std=c++20"]
        flags = [*standard, *words[dashes + 1:]]
        client = Client([options.tool, "lsp", "--debounce=0", "--", *flags])
        client.initialize()
        text = file.read_text()
        first = time_check(client, file, text)
        parses, checks = [], []
        for number in range(options.rounds):
            parses.append(time_parse(options.clang, file, flags))
            edited = f"{text}\nextern int edit{number};\n"
            checks.append(time_check(client, file, edited))
        client.stop()
        parse, check = min(parses), min(checks)
        print(
            f"| {file.name} | {parse:.2f} s | {first:.2f} s | {check:.2f} s"
            f" | {check / parse:.2f} |"
        )


if __name__ == "__main__":
    main()
