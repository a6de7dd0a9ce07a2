#!/usr/bin/env python3
"""Measures how time and memory grow with the number of independent monitors.

Each program starts a worker for each monitor, posts to each, and joins them all.
Parsing is left out: the solver runs on a summary, less the cost of an empty one.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path

from projects import Run, run

SIZES = [10, 100, 1000]
REPEATS = 3

PROGRAM = """
#include <condition_variable>
#include <mutex>
#include <thread>

namespace {
struct Monitor {
  std::mutex mutex;
  std::condition_variable changed;
  int jobs = 0;
  bool closed = false;
  std::thread worker;
} monitors[COUNT];

void work(Monitor *m) {
  std::unique_lock<std::mutex> lock(m->mutex);
  for (;;) {
    m->changed.wait(lock, [m] { return m->closed || m->jobs > 0; });
    if (m->jobs == 0)
      return;
    --m->jobs;
  }
}

void post(Monitor &m, bool last) {
  std::lock_guard<std::mutex> lock(m.mutex);
  ++m.jobs;
  m.closed = last;
  m.changed.notify_one();
}
} // namespace

int main() {
  for (Monitor &m : monitors)
    m.worker = std::thread(work, &m);
  for (Monitor &m : monitors) {
    post(m, false);
    post(m, true);
  }
  for (Monitor &m : monitors)
    m.worker.join();
}
"""


def solve(tool: str, folder: Path, text: str, count: int) -> Run:
    (folder / "main.cpp").write_text(text)
    extract = [tool, "extract", "--no-cache", "main.cpp", "-o", "main.wps"]
    parsed = run([*extract, "--", "-std=c++17", f"-DCOUNT={count}"], folder)
    if parsed.status != 0:
        sys.exit(parsed.errors)
    link = [tool, "link", "--no-cache", "--in-process", "--format=json", "main.wps"]
    runs = [run(link, folder) for _ in range(REPEATS)]
    return min(runs, key=lambda result: result.seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tool", required=True)
    tool = parser.parse_args().tool
    print("| monitors | verdict | markings | CPU ms | MB |")
    print("|--:|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as scratch:
        empty = solve(tool, Path(scratch), "int main() {}", 0)
        for count in SIZES:
            result = solve(tool, Path(scratch), PROGRAM, count)
            verdicts = json.loads(result.output)["verdicts"]
            entry = next(v for v in verdicts if v["entry"] == "main")
            milliseconds = 1000 * (result.seconds - empty.seconds)
            megabytes = result.peak_megabytes - empty.peak_megabytes
            print(
                f"| {count} | {entry['verdict']} | {entry['markings']} "
                f"| {milliseconds:.0f} | {megabytes:.1f} |"
            )


if __name__ == "__main__":
    main()
