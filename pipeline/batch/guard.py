"""The first member of a run's process group. Started as a script, with the run's scratch folder as its argument.

Its standard input is a pipe that only the batch holds open, so it reads the end of file when the batch dies, even
by SIGKILL. It is a process of its own because a thread would never wake in a solver that holds the interpreter lock.
"""

import os
import shutil
import signal
import sys

if __name__ == "__main__":
    for ignored in (signal.SIGHUP, signal.SIGINT, signal.SIGTERM):
        signal.signal(ignored, signal.SIG_IGN)
    group = os.getpid()
    sys.stdin.buffer.read()
    if os.fork() == 0:
        os.setsid()  # leaves the group, to outlive it and tidy up
        os.killpg(group, signal.SIGKILL)
        shutil.rmtree(sys.argv[1], ignore_errors=True)
        os._exit(0)
    os.wait()
