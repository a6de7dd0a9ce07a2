"""Prints a compile database for the C++ files that are its arguments."""

import json
import sys

entries = [
    {"directory": ".", "file": file, "arguments": ["c++", "-std=c++20", "-c", file]}
    for file in sys.argv[1:]
]
print(json.dumps(entries))
