"""Analyzes the correct and the faulty variants of one program.

    variants.py [--with-libc++] FILE FLAG...

With no macro, the program must be proved. Each FileCheck prefix in it is also a
macro that puts a fault in, and the report must then match. C++ is analyzed
with each standard library.
"""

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


def check(path, flags):
    correct = analyze(path, flags)
    passed = correct.returncode == 0
    if not passed:
        print(correct.stdout)
    with open(path) as source:
        prefixes = set(re.findall(r"// ([A-Z_]+): ", source.read()))
    for fault in sorted(prefixes - {"RUN", "REQUIRES"}):
        report = analyze(path, flags + ["-D" + fault]).stdout
        filecheck = ["FileCheck", path, "--check-prefix=" + fault]
        if subprocess.run(filecheck, input=report, text=True).returncode:
            passed = False
    return passed


def main(arguments):
    with_libcxx = arguments[0] == "--with-libc++"
    path, *flags = arguments[with_libcxx:]
    results = [check(path, flags)]
    if with_libcxx and path.endswith(".cpp"):
        results.append(check(path, flags + ["-stdlib=libc++"]))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
