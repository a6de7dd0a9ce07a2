"""Variants of a correct program, made by editing its text one line at a time."""

import re
from collections.abc import Iterator

# Each may or may not make the program hang.
MUTATIONS = [
    (r"\bnotify_all\b", "notify_one"),
    (r"\bpthread_cond_broadcast\b", "pthread_cond_signal"),
    (r"[\w.>()-]+[.>]notify_(one|all)\(\);", ";"),
    (r"\bpthread_(cond_signal|cond_broadcast|mutex_unlock)\([^;]*\);", ";"),
    (r"\bsem_post\([^;]*\);", ";"),
    (r"[\w.>-]+[.>](unlock|count_down|request_stop)\(\);", ";"),
    (r"(const )?std::(lock_guard|scoped_lock)\b[^;,]*[({][\w.>-]+[)}];", ";"),
    (r"^(\s*)(std::lock_guard\S* )(\w+)(\(\w+\);)", r"\1\2\3\4 \2again\4"),
    (r"\bstd::recursive_mutex\b", "std::mutex"),
    (r"(?<=_ = )true;", "false;"),
]

# None changes what the program does.
REWRITES = {
    "loop for a predicate": (
        r"([\w.>-]+[.>]wait)\((\w+), (\[[^\]]*\] \{ return [^;]*; \})\);",
        r"{ auto holds = \3; while (!holds()) \1(\2); }",
    ),
    "helper for a notification": (
        r"([\w.>-]+)\.(notify_one|notify_all)\(\);",
        r"[](auto &waiters) { waiters.\2(); }(\1);",
    ),
    "wrapper for a guard": (r"\bstd::lock_guard (?=\w+\(\w+\);)", "Holder "),
    "other names": (r"\b([a-z]\w*)_\b", r"m_\1_renamed"),
}
HOLDER = (
    "template <class M> struct Holder { M &m; Holder(M &m) : m(m) { m.lock(); } "
    "~Holder() { m.unlock(); } };\n"
)


def compiled_lines(lines: list[str]) -> Iterator[int]:
    """Leaves out comments, and what only -DBUG compiles."""
    skipping = [False]
    for number, line in enumerate(lines):
        if line.startswith("#if"):
            skipping.append(line.split() == ["#ifdef", "BUG"])
        elif line.startswith("#else"):
            skipping[-1] = not skipping[-1]
        elif line.startswith("#endif"):
            skipping.pop()
        elif not any(skipping) and not line.lstrip().startswith("//"):
            yield number


def mutants(text: str) -> Iterator[tuple[str, str]]:
    lines = text.splitlines(keepends=True)
    for number in compiled_lines(lines):
        for kind, (pattern, replacement) in enumerate(MUTATIONS):
            edited = re.sub(pattern, replacement, lines[number], count=1)
            if edited != lines[number]:
                whole = "".join([*lines[:number], edited, *lines[number + 1:]])
                yield f"line{number + 1}-{kind}", whole


def rewrites(text: str) -> Iterator[tuple[str, str]]:
    for name, (pattern, replacement) in REWRITES.items():
        edited = re.sub(pattern, replacement, text)
        if edited != text:
            yield name.replace(" ", "-"), HOLDER * ("Holder" in edited) + edited
