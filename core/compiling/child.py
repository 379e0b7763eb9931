"""A process that compiles for its parent: it calls each function named on standard input, and says when it is done."""

import gc
import os
import sys
import threading
from pkgutil import resolve_name
from queue import SimpleQueue

DONE = b"ringnet: part compiled"
YOUNG_OBJECTS = 100_000  # between garbage collections; at Python's 700 they take a good part of the time


def main() -> None:
    gc.set_threshold(YOUNG_OBJECTS)
    orders: SimpleQueue[str] = SimpleQueue()
    threading.Thread(target=_listen, args=(orders,), daemon=True).start()
    try:
        while True:
            resolve_name(orders.get())()
            os.write(sys.stdout.fileno(), DONE + b"\n")
    finally:
        os._exit(1)  # a normal exit would abort, since the other thread holds standard input


def _listen(orders: SimpleQueue[str]) -> None:
    """The input ends when the parent does, however that came about. This process then ends at once."""
    for line in sys.stdin:
        orders.put(line.strip())
    os._exit(0)
