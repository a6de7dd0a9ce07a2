"""Analyzes the correct and the faulty variants of one program.

    variants.py [--libcxx] [--faults=none|once|all] [--modes=some|all] FILE FLAG...

With no macro, the program must be proved. Each FileCheck prefix in it is also a
macro that puts a fault in, and the report must then match. C++ is analyzed
with each standard library; --faults=once tries the faults with the first only.

A correct C program is also analyzed as a release build in the newest standard.
With --modes=all, each is in every standard from its own on, debug and release.
"""

import argparse
import re
import subprocess
import sys


C_STANDARDS = ["89", "99", "11", "17"]
CXX_STANDARDS = ["++98", "++11", "++14", "++17", "++20"]
RELEASE = ["-O2", "-DNDEBUG", "-D_FORTIFY_SOURCE=2"]


def other_modes(path, flags, wants_all):
    """Returns the flags to append for each further way to build the file."""
    is_cxx = path.endswith(".cpp") or "c++" in flags
    standards = CXX_STANDARDS if is_cxx else C_STANDARDS
    given = re.findall(r"-std=(?:gnu|c)(\S+)", " ".join(flags))
    own = given[-1] if given else "++17" if is_cxx else "99"
    later = standards[standards.index(own):] if own in standards else [own]
    if not wants_all:
        return [] if is_cxx else [["-std=gnu" + later[-1]] + RELEASE]
    return [["-std=gnu" + std] + rest for std in later for rest in ([], RELEASE)]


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
    parser.add_argument("--modes", choices=["some", "all"], default="some")
    parser.add_argument("path")
    parser.add_argument("flags", nargs=argparse.REMAINDER)
    options = parser.parse_args()
    results = [check(options.path, options.flags, options.faults != "none")]
    if options.libcxx and options.path.endswith(".cpp"):
        flags = options.flags + ["-stdlib=libc++"]
        results.append(check(options.path, flags, options.faults == "all"))
    for mode in other_modes(options.path, options.flags, options.modes == "all"):
        results.append(check(options.path, options.flags + mode, False))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
