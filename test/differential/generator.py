"""Small, terminating C++ programs from a seed.

A program is a sequence of exchanges between threads. Since all threads take part
in the same order, it is correct. An odd seed then gets a slip, which mostly but
not always makes it hang. With -DLIBRARY there is no main.
"""

import random
from collections.abc import Callable
from dataclasses import dataclass, field

HEADERS = """atomic condition_variable cstdlib deque functional future latch memory
mutex semaphore shared_mutex stdexcept thread vector""".split()


@dataclass
class Exchange:
    """A class, and the calls on it that the first, second and third party make."""

    members: str
    calls: list[list[str]]


@dataclass
class Author:
    dice: random.Random
    slips: bool = False

    def either(self, right: str, *wrong: str) -> str:
        """Spends the slip, if there is one, at about every other chance."""
        if self.slips and self.dice.random() < 0.5:
            self.slips = False
            return self.dice.choice(wrong)
        return right

    def wait(self, condition: str, variable: str = "changed") -> str:
        return "std::unique_lock lock(mutex); " + self.dice.choice(
            [
                f"{variable}.wait(lock, [&] {{ return {condition}; }});",
                f"while (!({condition})) {variable}.wait(lock);",
                f"for (;;) {{ if ({condition}) break; {variable}.wait(lock); }}",
            ]
        )

    def monitor(self) -> str:
        kind = self.dice.choice(["condition_variable"] * 3 + ["condition_variable_any"])
        return f"std::mutex mutex; std::{kind} changed;"


def flag(a: Author) -> Exchange:
    locked = "{ std::lock_guard lock(mutex); done = true; }"
    right = a.dice.choice(
        [
            f"{locked} changed.notify_all();",
            "std::lock_guard lock(mutex); changed.notify_all(); done = true;",
            "done = true; { std::lock_guard lock(mutex); } changed.notify_all();",
        ]
    )
    body = a.either(
        right,
        "done = true; changed.notify_all();",
        f"changed.notify_all(); {locked}",
        f"{locked} changed.notify_one();",
        locked,
    )
    return Exchange(
        f"{a.monitor()} std::atomic<bool> done{{false}};\n"
        f"void set() {{ {body} }}\nvoid get() {{ {a.wait('done.load()')} }}",
        [["set()"], ["get()"], ["get()"] * a.dice.randrange(2)],
    )


def counter(a: Author) -> Exchange:
    last = a.either("left == 0", "left == 1", "left == 0 && std::rand() % 2")
    return Exchange(
        f"{a.monitor()} int left = 2;\n"
        "void arrive() { std::lock_guard lock(mutex); --left; "
        f"if ({last}) changed.notify_one(); }}\n"
        f"void await() {{ {a.wait('left == 0')} }}",
        [["arrive()"], ["await()"], ["arrive()"]],
    )


def queue(a: Author) -> Exchange:
    count, room = a.dice.randint(1, 3), a.dice.randint(1, 2)
    after_pop = a.either(
        "changed.notify_all();", "", "if (items.size() == 1) changed.notify_all();"
    )
    return Exchange(
        f"{a.monitor()} std::deque<int> items;\n"
        f"void push(int n) {{ {a.wait(f'items.size() < {room}')} "
        "items.push_back(n); changed.notify_all(); }\n"
        f"int pop() {{ {a.wait('!items.empty()')} int n = items.front(); "
        f"items.pop_front(); {after_pop} return n; }}\n"
        "void drain() { while (pop() != 0) {} }",
        [[f"push({n})" for n in range(count, -1, -1)], ["drain()"], []],
    )


def tasks(a: Author) -> Exchange:
    unlock = a.either("lock.unlock();", "")
    return Exchange(
        f"{a.monitor()} std::deque<std::function<void()>> jobs; bool open = true;\n"
        "void post(std::function<void()> job) { std::lock_guard lock(mutex); "
        "jobs.push_back(std::move(job)); changed.notify_one(); }\n"
        "void ask() { post([this] { post([this] { open = false; }); }); }\n"
        f"void serve() {{ while (open) {{ {a.wait('!jobs.empty()')} "
        f"auto job = std::move(jobs.front()); jobs.pop_front(); {unlock} job(); }} }}",
        [["ask()"], ["serve()"], []],
    )


def result(a: Author) -> Exchange:
    failure = a.either("promise.set_exception(std::current_exception());", "")
    return Exchange(
        "std::promise<int> promise;\n"
        "std::shared_future<int> future = promise.get_future().share();\n"
        'void compute() { try { if (std::rand() % 2) throw std::runtime_error("");'
        f" promise.set_value(1); }} catch (...) {{ {failure} }} }}\n"
        "void get() { auto own = future; try { own.get(); } catch (...) {} }",
        [["compute()"], ["get()"], ["get()"] * a.dice.randrange(2)],
    )


def subtask(a: Author) -> Exchange:
    release = a.either("lock.unlock();", "if (std::rand() % 2) lock.unlock();")
    return Exchange(
        "std::mutex mutex;\nvoid touch() { std::lock_guard lock(mutex); }\n"
        "void run() { std::unique_lock lock(mutex); auto job = std::async("
        f"std::launch::async, [this] {{ touch(); }}); {release} job.get(); }}",
        [["run()"], ["touch()"], []],
    )


def latch(a: Author) -> Exchange:
    skip = a.either("", "if (std::rand() % 3 == 0) return;")
    return Exchange(
        "std::latch gate{2};\n"
        f"void arrive() {{ {skip} gate.count_down(); }}\n"
        "void await() { gate.wait(); }",
        [["arrive()"], ["await()"], ["arrive()"]],
    )


def atomic(a: Author) -> Exchange:
    wake = a.either("state.notify_all();", "")
    store = a.either("state = 1;", "state = 1; state = 0;")
    wait = a.dice.choice(["state.wait(0);", "std::this_thread::yield();"])
    return Exchange(
        f"std::atomic<int> state{{0}};\nvoid set() {{ {store} {wake} }}\n"
        f"void get() {{ while (state == 0) {wait} }}",
        [["set()"], ["get()"], []],
    )


def nested(a: Author) -> Exchange:
    backward = a.either(
        a.dice.choice(
            [
                "std::scoped_lock both(second, first);",
                "std::unique_lock held(second); while (!first.try_lock()) { "
                "held.unlock(); std::this_thread::yield(); held.lock(); } "
                "first.unlock();",
            ]
        ),
        "std::lock_guard b(second); std::lock_guard a(first);",
        "std::lock_guard b(second); while (!first.try_lock()) "
        "std::this_thread::yield(); first.unlock();",
    )
    return Exchange(
        "std::mutex first, second;\n"
        "void forward() { std::lock_guard a(first); std::lock_guard b(second); }\n"
        f"void backward() {{ {backward} }}",
        [["forward()"], ["backward()"], ["forward()"] * a.dice.randrange(2)],
    )


def throwing(a: Author) -> Exchange:
    body = a.either(
        "std::lock_guard lock(mutex); check();",
        "mutex.lock(); check(); mutex.unlock();",
    )
    return Exchange(
        "std::mutex mutex; int calls = 0;\n"
        f"void check() {{ if (++calls == {a.dice.randint(1, 2)}) throw calls; }}\n"
        f"void use() {{ try {{ {body} }} catch (int) {{}} }}",
        [["use()"], ["use()"], ["use()"] * a.dice.randrange(2)],
    )


def cache(a: Author) -> Exchange:
    release = a.either("reading.unlock();", "")
    return Exchange(
        "std::shared_mutex mutex; std::shared_ptr<int> value;\n"
        "void get() { std::shared_lock reading(mutex); if (value) return; "
        f"{release} std::unique_lock writing(mutex); "
        "if (!value) value = std::make_shared<int>(1); }",
        [["get()"], ["get()"], []],
    )


KINDS: list[Callable[[Author], Exchange]] = [
    *(flag, flag, counter, queue, tasks, result, subtask),
    *(latch, atomic, nested, throwing, cache),
]


@dataclass
class Draft:
    classes: list[str] = field(default_factory=list)
    scripts: list[list[str]] = field(default_factory=lambda: [[], [], []])


def add_exchange(draft: Draft, author: Author) -> None:
    number = len(draft.classes)
    exchange = author.dice.choice(KINDS)(author)
    members = exchange.members.replace("\n", "\n  ")
    draft.classes.append(f"struct Part{number} {{\n  {members}\n}};")
    for script, calls in zip(author.dice.sample(draft.scripts, 3), exchange.calls):
        if calls:
            script.append(" ".join(f"s.part{number}.{call};" for call in calls))


def slip_in_scripts(draft: Draft, dice: random.Random) -> None:
    """Reorders a thread's calls, drops one, or puts two under one lock."""
    busy = [script for script in draft.scripts if script]
    script = dice.choice(busy)
    at = dice.randrange(len(script))
    kind = dice.randrange(3)
    if kind == 0:
        script.reverse()
    elif kind == 1:
        script[at] = f"if (std::rand() % 2) {{ {script[at]} }}"
    else:
        for script in busy:
            at = dice.randrange(len(script))
            script[at] = f"{{ std::lock_guard outer(s.outer); {script[at]} }}"


def launch(dice: random.Random) -> str:
    return dice.choice(
        [
            "std::thread a(run1, std::ref(s)), b([&] { run2(s); });\n"
            "  run0(s);\n  b.join();\n  a.join();",
            "std::jthread a([&] { run1(s); }), b(run2, std::ref(s));\n  run0(s);",
            "std::vector<std::thread> all;\n"
            "  for (auto *run : {run0, run1, run2})\n"
            "    all.emplace_back([run, &s] { run(s); });\n"
            "  for (auto &thread : all)\n    thread.join();",
            "auto a = std::async(std::launch::async, run1, std::ref(s));\n"
            "  std::thread b(std::bind(run2, std::ref(s)));\n  run0(s);\n  b.join();",
        ]
    )


def program(seed: int) -> str:
    dice = random.Random(seed)
    draft = Draft()
    count = dice.randint(2, 4)
    faulty = dice.randrange(count) if seed % 2 else count
    author = Author(dice)
    for number in range(count):
        author.slips |= number == faulty
        add_exchange(draft, author)
    if author.slips:
        slip_in_scripts(draft, dice)

    parts = " ".join(f"Part{n} part{n};" for n in range(count))
    home = dice.choice(
        [
            "Shared s;",
            "static Shared storage; Shared &s = storage;",
            "auto owner = std::make_unique<Shared>(); Shared &s = *owner;",
        ]
    )
    return "\n".join(
        [
            *(f"#include <{header}>" for header in HEADERS),
            *draft.classes,
            "#ifndef LIBRARY",
            f"struct Shared {{ std::mutex outer; {parts} }};",
            *(
                f"static void run{n}(Shared &s) {{\n  " + "\n  ".join(script) + "\n}"
                for n, script in enumerate(draft.scripts)
            ),
            f"int main() {{\n  {home}\n  {launch(dice)}\n}}\n#endif\n",
        ]
    )
