"""A whole program: the main routine, the functions, and the data."""

from collections.abc import Iterable

from sdt.backend.allocating.explaining import explained
from sdt.backend.explicit_stack import make_stack_explicit
from sdt.backend.flow.routines import Unit
from sdt.backend.request import BadRequest, Request
from sdt.backend.risc.integer_reader import add_reader
from sdt.backend.risc.real_code import mark_reals
from sdt.backend.risc.risc_assembly import WORD, RiscAssembly
from sdt.backend.risc.risc_memory import UNDECLARED_LENGTH, Data, Frame, label_for
from sdt.backend.risc.routine_code import RoutineCode


def compile_unit(unit: Unit, code: RiscAssembly, request: Request) -> Iterable[str]:
    palette = code.palette
    if request.registers is not None:
        if request.registers > palette.size:
            raise BadRequest(f"--registers can be {palette.size} at most on this machine")
        palette = palette.first(request.registers)
    make_stack_explicit(unit)
    data = Data(unit)
    for name in data.undeclared:
        request.warn(f"{name} is not declared, so it gets {UNDECLARED_LENGTH:,} cells; see `var`")
    mark_reals(unit, data, request)
    code.emit(".text")
    code.emit(".globl", "main")
    code.label("main")
    if warning := code.reserve(WORD * sum(data.lengths.values())):
        request.warn(warning)
    for routine in unit.routines:
        frame = Frame(routine, data, code, palette)
        if request.explain:
            request.explain("\n".join(explained(frame.colouring, frame.reasons)))
        RoutineCode(unit, routine, frame, code).compile()
    if code.reads_input:
        add_reader(code)
    if data.lengths:
        code.emit(".data")
    for name, length in data.lengths.items():
        code.label(label_for("var_", name))
        code.emit(".space", WORD * length)
    return code.lines()
