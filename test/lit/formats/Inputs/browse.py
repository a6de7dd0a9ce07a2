"""Opens a report in headless Chromium, uses it, and prints what it shows.

Usage: browse.py REPORT ACTION..., where an action is a key or a "#button".
"""

import html
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

READER = """<script>
const texts = (selector) =>
  [...document.querySelectorAll(selector)].map((node) => node.textContent);
const seen = [];
for (const action of ACTIONS) {
  if (action.startsWith("#")) document.querySelector(action).click();
  else dispatchEvent(new KeyboardEvent("keydown", {key: action}));
  seen.push(`${action}: ${texts("#position")}`,
            `lanes: ${texts(".head > *").join(" / ")}`,
            `line: ${texts(".line.current")}`);
}
seen.push(`source: ${texts(".line")}`, `images: ${texts("img").length}`,
          `graph: ${texts("#graph text")}`, `verdicts: ${texts("td .badge")}`);
seen.push(`files: ${texts("#sites summary")}`, `locks: ${texts("#order text")}`,
          `on a cycle: ${texts(".nesting.cycle").length}`);
document.body.replaceChildren(seen.join("\\n"));
</script>"""


def main() -> None:
    page = Path(sys.argv[1]).read_text(encoding="utf-8")
    reader = READER.replace("ACTIONS", json.dumps(sys.argv[2:]))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        copy = Path(folder, "report.html")
        copy.write_text(page + reader, encoding="utf-8")
        run = subprocess.run(
            [
                "chromium", "--headless", "--disable-gpu", "--disable-quic",
                "--no-first-run", "--disable-background-networking",
                "--disable-component-update", "--disable-sync",
                *(["--no-sandbox"] if os.geteuid() == 0 else []),
                f"--user-data-dir={folder}/profile",
                "--dump-dom", copy.as_uri(),
            ],
            capture_output=True, encoding="utf-8", check=True,
        )
    print(html.unescape(re.split("</?body>", run.stdout)[1]))


if __name__ == "__main__":
    main()
