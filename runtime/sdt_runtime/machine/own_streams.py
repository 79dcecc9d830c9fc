"""Finds `print` and `input` in a machine's code. Neither the grader nor the debugger sees those.

The code is read rather than watched, since replacing `sys.stdout` would reach other threads too.
"""

import dis
import os
from collections.abc import Iterator
from itertools import pairwise
from types import CodeType, FunctionType

from sdt_runtime.machine.definition import BadTarget, Machine

_OUTPUT = "is not the program's output; use self.write(text), or print to file=sys.stderr"
_INPUT = "is not the program's input; use self.read_integer(), read_word() or read_line()"
_MESSAGES = {
    "print": f"what print() writes {_OUTPUT}",
    "stdout": f"sys.stdout {_OUTPUT}",
    "input": f"what input() reads {_INPUT}",
    "stdin": f"sys.stdin {_INPUT}",
}


def refuse_python_streams(machine: type[Machine]) -> None:
    """In its methods, and in the functions from their folder that they name. Raises BadTarget."""
    owners = (owner for owner in machine.__mro__ if owner is not Machine)
    members = (getattr(x, "__func__", x) for owner in owners for x in vars(owner).values())
    functions = [member for member in members if isinstance(member, FunctionType)]
    for function in functions:
        for code in _with_inner(function.__code__):
            if not _MESSAGES.keys().isdisjoint(code.co_names):
                _check(function, code)
            for named in map(function.__globals__.get, code.co_names):
                is_own = isinstance(named, FunctionType) and _folder(named) == _folder(function)
                if is_own and named not in functions:
                    functions.append(named)  # type: ignore[arg-type]


def _folder(function: FunctionType) -> str:
    return os.path.dirname(function.__code__.co_filename)


def _with_inner(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _with_inner(constant)


def _check(function: FunctionType, code: CodeType) -> None:
    steps = [*dis.get_instructions(code)]
    # A call's keywords are one constant, which starts where the call does.
    given_a_file = {
        _start(step)
        for step in steps
        if step.opname in ("KW_NAMES", "LOAD_CONST")
        and isinstance(keywords := code.co_consts[step.arg or 0], tuple)
        and "file" in keywords
    }
    for before, step in pairwise(steps):
        if step.opname == "LOAD_GLOBAL" and step.argval in ("print", "input"):
            is_wrong = step.argval not in function.__globals__ and _start(step) not in given_a_file
        else:
            is_wrong = before.argval == "sys" and step.argval in ("stdout", "stdin")
        if is_wrong:
            raise BadTarget(_MESSAGES[step.argval], function, _start(step)[0])


def _start(step: dis.Instruction) -> tuple[int | None, int | None]:
    return (step.positions.lineno, step.positions.col_offset) if step.positions else (None, None)
