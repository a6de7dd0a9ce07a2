"""Analyzes the correct and the faulty variants of one program.

    variants.py [--libcxx] [--faults=none|once|all] FILE FLAG...

With no macro, the program must be proved. Each FileCheck prefix in it is also a
macro that puts a fault in, and the report must then match. C++ is analyzed
with each standard library; --faults=once tries the faults with the first only.
"""

import argparse
import re
import subprocess
import sys


def analyze(path, flags):
    command = ["wakeproof", "--no-cache", "--require=proved", path, "--"]
    print("+", *command, *flags, flush=True)
    return subprocess.run(
        command + flags,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


def check(path, flags, with_faults):
    correct = analyze(path, flags)
    passed = correct.returncode == 0
    if not passed:
        print(correct.stdout)
    if not with_faults:
        return passed
    with open(path) as source:
        prefixes = set(re.findall(r"// ([A-Z_]+): ", source.read()))
    for fault in sorted(prefixes - {"RUN", "REQUIRES"}):
        report = analyze(path, flags + ["-D" + fault]).stdout
        filecheck = ["FileCheck", path, "--check-prefix=" + fault]
        if subprocess.run(filecheck, input=report, text=True).returncode:
            passed = False
    return passed


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--libcxx", action="store_true")
    parser.add_argument("--faults", choices=["none", "once", "all"], default="all")
    parser.add_argument("path")
    parser.add_argument("flags", nargs=argparse.REMAINDER)
    options = parser.parse_args()
    results = [check(options.path, options.flags, options.faults != "none")]
    if options.libcxx and options.path.endswith(".cpp"):
        flags = options.flags + ["-stdlib=libc++"]
        results.append(check(options.path, flags, options.faults == "all"))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
