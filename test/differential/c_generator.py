"""Small, terminating C programs from a seed, with error paths and library calls.

A program is a sequence of exchanges, as in generator.py, and an odd seed gets a
slip. Each exchange is a handle with its functions. With -DLIBRARY there is no
main, and the handles are a library.
"""

import random
from collections.abc import Callable

from generator import Author, Exchange

HEADERS = """assert.h errno.h pthread.h sched.h semaphore.h stdatomic.h stdio.h
stdlib.h string.h time.h unistd.h""".split()

LOCK = "pthread_mutex_lock(&h->mutex);"
UNLOCK = "pthread_mutex_unlock(&h->mutex);"
MONITOR = "pthread_mutex_t mutex; pthread_cond_t changed;"


def handle(fields: str, init: str, **functions: str) -> str:
    """The text of a handle, in which @ stands for its name."""
    if "mutex;" in fields:
        init = f"pthread_mutex_init(&h->mutex, 0); {init}"
    if "changed;" in fields:
        init = f"pthread_cond_init(&h->changed, 0); {init}"
    lines = [f"struct @ {{ {fields} }};"]
    for name, body in {"init": init, **functions}.items():
        lines.append(f"int @_{name}(struct @ *h) {{ {body} return 0; }}")
    return "\n".join(lines)


def error_path(a: Author) -> Exchange:
    fails = a.dice.choice(
        ["rand() % 2", "++h->calls == 1", 'fopen("/no/such/file", "r") == NULL']
    )
    leave = a.either(
        a.dice.choice([f"{{ {UNLOCK} return -1; }}", "goto out;"]), "return -1;"
    )
    use = f"{LOCK} if ({fails}) {leave} ++h->used; out: {UNLOCK}"
    return Exchange(
        handle("pthread_mutex_t mutex; int calls, used;", "", use=use),
        [["use", "use"], ["use"], []],
    )


def flag(a: Author) -> Exchange:
    wake = "pthread_cond_broadcast(&h->changed);"
    body = a.either(
        f"{LOCK} h->done = 1; {wake} {UNLOCK}",
        f"h->done = 1; {wake}",
        f"{LOCK} h->done = 1; if (rand() % 2) {wake} {UNLOCK}",
    )
    wait = a.dice.choice(
        [
            "pthread_cond_wait(&h->changed, &h->mutex);",
            "pthread_cond_timedwait(&h->changed, &h->mutex, &never);",
        ]
    )
    get = (
        "struct timespec never = {0x7fffffff, 0}; "
        f"{LOCK} while (!h->done) {wait} {UNLOCK}"
    )
    return Exchange(
        handle(f"{MONITOR} atomic_int done;", "h->done = 0;", set=body, get=get),
        [["set"], ["get"], ["get"] * a.dice.randrange(2)],
    )


def sized_by_input(a: Author) -> Exchange:
    least = a.either("2", "1")
    return Exchange(
        handle(
            "sem_t slots;",
            f"int n = rand() % 6; if (n < {least}) n = 2; sem_init(&h->slots, 0, n);",
            take="sem_wait(&h->slots);",
        ),
        [["take"], ["take"], []],
    )


def polled(a: Author) -> Exchange:
    body = a.either("h->done = 1;", "if (rand() % 2) h->done = 1;")
    get = a.dice.choice(
        [
            "while (!h->done) usleep(10);",
            "for (;;) { if (h->done) return 1; sched_yield(); }",
        ]
    )
    return Exchange(
        handle("atomic_int done;", "h->done = 0;", set=body, get=get),
        [["set"], ["get"], []],
    )


def logged(a: Author) -> Exchange:
    """Two locks under which nothing is tracked, taken in a counted loop."""
    inner = "pthread_mutex_lock(&h->inner);"
    rest = f'snprintf(h->line, 8, "%d", i); pthread_mutex_unlock(&h->inner); {UNLOCK}'
    loop = f"for (int i = 0; i < {a.dice.choice([1, 3, 40])}; ++i)"
    backward = a.either(f"{LOCK} {inner}", f"{inner} {LOCK}")
    return Exchange(
        handle(
            "pthread_mutex_t inner, mutex; char line[8];",
            "pthread_mutex_init(&h->inner, 0);",
            note=f"{loop} {{ {LOCK} {inner} {rest} }}",
            flush=f"{loop} {{ {backward} {rest} }}",
        ),
        [["note"], ["flush"], ["note"] * a.dice.randrange(2)],
    )


def once(a: Author) -> Exchange:
    reset = a.either("h->once = PTHREAD_ONCE_INIT;", "")
    text = handle(
        "pthread_once_t once;",
        "h->once = PTHREAD_ONCE_INIT; sem_init(&@_ready, 0, 0);",
        open="pthread_once(&h->once, @_post); sem_wait(&@_ready);",
        close=reset,
    )
    return Exchange(
        "static sem_t @_ready;\n"
        f"static void @_post(void) {{ sem_post(&@_ready); }}\n{text}",
        [["open", "close", "open"], [], []],
    )


def restarted(a: Author) -> Exchange:
    """A worker that one short-lived thread starts, and the next one stops."""
    stop = a.either(f"{LOCK} h->stops = 1; {UNLOCK}", "h->stops = 1;")
    text = handle(
        f"{MONITOR} atomic_int stops; int runs; pthread_t worker;",
        "h->stops = h->runs = 0;",
        cycle="for (int i = 0; i < 2; ++i) { pthread_t t; "
        "pthread_create(&t, 0, @_toggle, h); pthread_join(t, 0); }",
    )
    return Exchange(
        f"static void *@_toggle(void *);\n{text}\n"
        f"static void *@_work(void *p) {{ struct @ *h = p; {LOCK} while (!h->stops) "
        f"pthread_cond_wait(&h->changed, &h->mutex); {UNLOCK} return 0; }}\n"
        "static void *@_toggle(void *p) { struct @ *h = p; if (!h->runs++) "
        f"pthread_create(&h->worker, 0, @_work, h); else {{ {stop} "
        "pthread_cond_signal(&h->changed); pthread_join(h->worker, 0); } return 0; }",
        [["cycle"], [], []],
    )


KINDS: list[Callable[[Author], Exchange]] = [
    *(error_path, error_path, flag, flag, sized_by_input),
    *(polled, logged, once, restarted),
]


def heartbeat(dice: random.Random) -> str:
    """A thread that could end the process, on an error that real runs never have."""
    check = dice.choice(
        [
            "if (fflush(stdout) != 0) exit(1);",
            "if (fflush(stderr) != 0) abort();",
            'if (write(2, "", 0) < 0) _exit(2);',
            "",
        ]
    )
    return (
        "static atomic_int finished;\n"
        "static void *beat(void *p) { "
        f"while (!finished) {{ {check} usleep(100); }} return 0; }}"
    )


def program(seed: int) -> str:
    dice = random.Random(seed)
    author = Author(dice)
    count = dice.randint(1, 3)
    faulty = dice.randrange(count) if seed % 2 else count
    lines = [f"#include <{header}>" for header in HEADERS]
    scripts: list[list[str]] = [[], [], []]
    for n in range(count):
        author.slips |= n == faulty
        exchange = dice.choice(KINDS)(author)
        lines.append(exchange.members.replace("@", f"part{n}"))
        for script, calls in zip(dice.sample(scripts, 3), exchange.calls):
            script += [f"part{n}_{call}(h{n});" for call in calls]

    lines.append("#ifndef LIBRARY")
    set_up = []
    for n in range(count):
        lines.append(f"static struct part{n} storage{n}, *h{n};")
        home = dice.choice([f"&storage{n}", f"calloc(1, sizeof *h{n})"])
        set_up.append(f"h{n} = {home}; if (!h{n}) return 1; part{n}_init(h{n});")
    for n, script in enumerate(scripts):
        lines.append(f"static void *run{n}(void *p) {{ {' '.join(script)} return 0; }}")
    ending = dice.choice(["return 0;", "exit(0);"])
    return "\n".join(
        [
            *lines,
            heartbeat(dice),
            "int main(void) {\n  pthread_t a, b, c;",
            *(f"  {line}" for line in set_up),
            "  pthread_create(&c, 0, beat, 0);",
            "  pthread_create(&a, 0, run1, 0);",
            "  pthread_create(&b, 0, run2, 0);",
            "  run0(0);\n  pthread_join(a, 0);\n  pthread_join(b, 0);",
            f"  finished = 1;\n  pthread_join(c, 0);\n  {ending}\n}}\n#endif\n",
        ]
    )
