#!/usr/bin/env python3
"""Measures how the analysis of sites grows with the code.

The project is a chain of modules. Each has a lock, and calls the next one under
it on some paths. Parsing is left out: the solver runs on a summary.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from projects import Run, run

SIZES = [1000, 10000]
REPEATS = 3
DEPTH = 8

MODULE = """
struct m{n} {{ pthread_mutex_t lock; struct m{next} *next; int used, limit; }};
static int full{n}(struct m{n} *m) {{ return m->used >= m->limit; }}
static int enter{n}(struct m{n} *m) {{
  pthread_mutex_lock(&m->lock);
  if (!full{n}(m)) return 0;
  pthread_mutex_unlock(&m->lock);
  return -1;
}}
int put{n}(struct m{n} *m, int count) {{
  if (enter{n}(m) != 0) return -1;
  for (int i = 0; i < count; ++i) {{ ++m->used; {call} }}
  pthread_mutex_unlock(&m->lock);
  return 0;
}}
"""


def project(modules: int) -> str:
    parts = ["#include <pthread.h>\n"]
    for n in range(modules):
        call = f"if (m->next) put{n - 1}(m->next, 1);" if n % DEPTH else ""
        parts.append(MODULE.format(n=n, next=max(n - 1, 0), call=call))
    return "".join(parts)


def analyze(tool: str, folder: Path, modules: int) -> Run:
    (folder / "all.c").write_text(project(modules))
    parsed = run([tool, "extract", "--no-cache", "all.c", "-o", "all.wps"], folder)
    if parsed.status != 0:
        sys.exit(parsed.errors)
    link = [tool, "link", "--no-cache", "--in-process", "all.wps"]
    best = min((run(link, folder) for _ in range(REPEATS)), key=lambda r: r.seconds)
    if f"{modules} sites: {modules} proved" not in best.errors:
        sys.exit(f"not all of {modules} sites were proved:\n{best.errors}")
    return best


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tool", required=True)
    tool = parser.parse_args().tool
    with tempfile.TemporaryDirectory() as folder:
        small, large = (analyze(tool, Path(folder), size) for size in SIZES)
    for size, result in zip(SIZES, (small, large)):
        print(f"{size} modules: {result.seconds:.2f} s")
    ratio = large.seconds / small.seconds
    print(f"{SIZES[1] // SIZES[0]} times the code takes {ratio:.1f} times as long")


if __name__ == "__main__":
    main()
