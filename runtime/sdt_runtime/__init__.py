"""What a translator built by sdt needs when it runs, and the machines that run its code."""

from sdt_runtime.emission.code import Code, Instruction
from sdt_runtime.emission.holes import makelist, merge
from sdt_runtime.emission.pieces import Fragment, Piece
from sdt_runtime.hints import TYPE_CHECKING
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError
from sdt_runtime.text.places import Place
from sdt_runtime.translating.helpers import (
    backpatch,
    begin_aside,
    emit,
    end_aside,
    error,
    genLabel,
    insert_token,
    newtemp,
    nextquad,
    place,
    pop_mode,
    push_input,
    push_mode,
    set_line,
    set_mode,
    set_token,
    warning,
    yyerrok,
    yyless,
    yymore,
    yyterminate,
)
from sdt_runtime.translating.translator import Result

# Most translators use none of these, so each is imported when it is first asked for.
if TYPE_CHECKING:
    from sdt_runtime.machine.outcomes import MachineFault, Run, StepLimitReached
    from sdt_runtime.simulator import Simulator, run
    from sdt_runtime.targets.tac.names import Temporary
    from sdt_runtime.translating.registers import Registers
    from sdt_runtime.translating.temporaries import Temporaries
else:
    _LATE = {
        "Temporary": "targets.tac.names",
        "Registers": "translating.registers",
        "Temporaries": "translating.temporaries",
        **dict.fromkeys(["MachineFault", "Run", "StepLimitReached"], "machine.outcomes"),
        **dict.fromkeys(["Simulator", "run"], "simulator"),
    }

    def __getattr__(name: str) -> object:
        if name not in _LATE:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(__import__(f"{__name__}.{_LATE[name]}", fromlist=[name]), name)

    def __dir__() -> list[str]:
        return sorted([*globals(), *_LATE])


__all__ = [
    "Code",
    "Diagnostic",
    "Fragment",
    "Instruction",
    "MachineFault",
    "Piece",
    "Place",
    "Registers",
    "Result",
    "Run",
    "Simulator",
    "StepLimitReached",
    "Temporaries",
    "Temporary",
    "TranslationError",
    "backpatch",
    "begin_aside",
    "emit",
    "end_aside",
    "error",
    "genLabel",
    "insert_token",
    "makelist",
    "merge",
    "newtemp",
    "nextquad",
    "place",
    "pop_mode",
    "push_input",
    "push_mode",
    "run",
    "set_line",
    "set_mode",
    "set_token",
    "warning",
    "yyerrok",
    "yyless",
    "yymore",
    "yyterminate",
]
