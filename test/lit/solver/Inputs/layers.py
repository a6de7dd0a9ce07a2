"""Fails if includes run in a circle between the folders below a directory.

A file that lies directly in the directory counts as a folder of its own.
"""

import graphlib
import pathlib
import re
import sys


def main() -> int:
    root = pathlib.Path(sys.argv[1]).resolve()
    include = re.compile(rf'^#include "{re.escape(root.name)}/([^/"]+)', re.M)
    uses: dict[str, dict[str, pathlib.Path]] = {}
    for source in sorted([*root.rglob("*.h"), *root.rglob("*.cpp")]):
        path = source.relative_to(root)
        for used in include.findall(source.read_text(encoding="utf-8")):
            if used != path.parts[0]:
                uses.setdefault(path.parts[0], {}).setdefault(used, path)
    if not uses:
        print(f"error: no includes between folders of {root}")
        return 2
    try:
        order = list(graphlib.TopologicalSorter(uses).static_order())
    except graphlib.CycleError as error:
        cycle = error.args[1]
        print("error: includes run in a circle")
        for used, user in zip(cycle, cycle[1:]):
            print(f"  {uses[user][used]} includes from {used}")
        return 1
    print(" < ".join(order))
    return 0


if __name__ == "__main__":
    sys.exit(main())
