"""A script: sets the limits and the user, and then becomes the command that it is given.

It is a process of its own because the grader has threads, which makes `preexec_fn` unsafe.
"""

import contextlib
import json
import os
import shutil
import signal
import sys


def become(limits: dict[str, list[int]], user: list[int] | None, command: list[str]) -> None:
    import resource

    # The user may not be able to read Python's library, which execvp would import from.
    program = shutil.which(command[0]) or command[0]
    for name, (soft, hard) in limits.items():
        with contextlib.suppress(ValueError, OSError):  # not every system has every limit
            resource.setrlimit(getattr(resource, name), (soft, hard))
    if user is not None:
        os.setgroups([])
        os.setgid(user[1])
        os.setuid(user[0])
    # Python ignores these, and a program would inherit that.
    for ignored in signal.SIGPIPE, signal.SIGXFSZ:
        signal.signal(ignored, signal.SIG_DFL)
    try:
        os.execv(program, command)
    except OSError as failure:
        print(f"{command[0]}: {failure.strerror}", file=sys.stderr)
        sys.exit(126)  # as a shell does, so that this is not taken for the program's fault


if __name__ == "__main__":
    limits, user = json.loads(sys.argv[1])
    become(limits, user, sys.argv[2:])
