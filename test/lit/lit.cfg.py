"""lit's configuration. Run tests through BUILD/bin/wakeproof-lit."""

import glob
import os
import shlex
import shutil
import sys
from typing import Any

from lit.formats import ShTest

config: Any = globals()["config"]
lit_config: Any = globals()["lit_config"]

if "site" not in lit_config.params:
    lit_config.fatal("run the tests with BUILD/bin/wakeproof-lit")
lit_config.load_config(config, lit_config.params["site"])

config.name = "wakeproof"
config.test_format = ShTest(execute_external=True)
config.suffixes = [".cpp", ".c", ".h", ".proc", ".pnml", ".test"]
config.excludes = ["Inputs"]
config.test_source_root = os.path.join(config.source_root, "test", "lit")
config.test_exec_root = os.path.join(config.build_root, "test", "lit")

# FileCheck, not, count, split-file and clang come from LLVM's folder.
tools = os.path.join(config.build_root, "bin")
config.environment["PATH"] = os.pathsep.join(
    [tools, config.llvm_tools, config.environment["PATH"]]
)
# Keeps the tests out of the user's cache.
config.environment["XDG_CACHE_HOME"] = os.path.join(
    config.test_exec_root, "cache"
)

for name, path in {
    "%wakeproof": os.path.join(tools, "wakeproof"),
    "%exits": os.path.join(config.test_source_root, "Inputs", "exits"),
    "%{build}": config.build_root,
    "%{root}": config.source_root,
    "%{docs}": os.path.join(config.source_root, "docs"),
    "%{cmake}": config.cmake,
    "%{python}": sys.executable,
    "%python": sys.executable,
}.items():
    config.substitutions.append((name, shlex.quote(path)))

# Optional packages, for REQUIRES lines.
for feature, pattern in {
    "libc++": os.path.join(config.llvm_tools, "../include/c++/v1/mutex"),
    "abseil": "/usr/include/absl/synchronization/mutex.h",
    "qt": "/usr/include/*/qt[56]/QtCore/QMutex",
    "qt5": "/usr/include/*/qt5/QtCore/QMutex",
    "qt6": "/usr/include/*/qt6/QtCore/QMutex",
    "boost": "/usr/include/boost/thread.hpp",
}.items():
    if glob.glob(pattern):
        config.available_features.add(feature)
for program in [
    "chromium", "clang-tidy", "dot", "dpkg-deb", "git", "nvim", "parallel",
    "pre-commit",
]:
    if shutil.which(program, path=config.environment["PATH"]):
        config.available_features.add(program)
config.available_features.add("llvm-" + config.llvm_version)
