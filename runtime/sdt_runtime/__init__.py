"""What a translator built by sdt needs when it runs, and the machines that run its code."""

from sdt_runtime.emission.code import Code, Instruction
from sdt_runtime.emission.holes import makelist, merge
from sdt_runtime.machines.outcomes import MachineFault, Run, StepLimitReached
from sdt_runtime.machines.simulator import Simulator, run
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError
from sdt_runtime.text.source import Place
from sdt_runtime.translating.helpers import (
    backpatch,
    emit,
    error,
    genLabel,
    newtemp,
    nextquad,
    pop_mode,
    push_mode,
    set_mode,
    set_token,
    warning,
    yyerrok,
)
from sdt_runtime.translating.translator import Result

__all__ = [
    "Code",
    "Diagnostic",
    "Instruction",
    "MachineFault",
    "Place",
    "Result",
    "Run",
    "Simulator",
    "StepLimitReached",
    "TranslationError",
    "backpatch",
    "emit",
    "error",
    "genLabel",
    "makelist",
    "merge",
    "newtemp",
    "nextquad",
    "pop_mode",
    "push_mode",
    "run",
    "set_mode",
    "set_token",
    "warning",
    "yyerrok",
]
