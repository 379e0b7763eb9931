"""Runs one ringnet command per line of standard input, all in one process with a cap on its memory."""

import io
import json
import resource
import sys
from contextlib import redirect_stderr, redirect_stdout

from ringnet.cli import main

MEMORY_CAP = 2**30

if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
    for line in sys.stdin:
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()) as messages:
            try:
                main(json.loads(line))
            except SystemExit as end:
                code = end.code
        print(json.dumps([code, messages.getvalue()]), flush=True)
