"""Each form that code can be converted to."""

from collections.abc import Callable, Collection, Iterable
from typing import Any

from sdt.backend.flow.flow_graph import as_blocks, as_dot
from sdt.backend.flow.normalising import normalise
from sdt.backend.flow.routines import Unit
from sdt.backend.flow.stacks import refusal
from sdt.backend.lifted import Lifted
from sdt.backend.optimising.passes import PACKING, PASSES, Listener, optimise
from sdt.backend.request import Request, Unconvertible
from sdt.backend.to_nanjing import as_nanjing
from sdt.backend.triples import as_triples
from sdt_runtime.machine.description import imported
from sdt_runtime.machine.named.outline import Program
from sdt_runtime.targets import bundled_target
from sdt_runtime.targets.guessing import machines
from sdt_runtime.targets.tac.ir.as_quads import FromNanjing
from sdt_runtime.targets.tac.quad import Quad
from sdt_runtime.targets.tac.quadruples import as_quadruple
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError
from sdt_runtime.text.source import Source

_NOTATIONS: dict[str, Callable[[Program[Quad]], Iterable[str]]] = {
    "tac": lambda program: map(str, program.instructions),
    "quads": lambda program: (as_quadruple(each, False) for each in program.instructions),
    "result-quads": lambda program: (as_quadruple(each, True) for each in program.instructions),
    "triples": as_triples,
}
NANJING = "nanjing"
_DRAWINGS = {"blocks": as_blocks, "dot": as_dot}

# A target's code generator takes the unit, whether that was optimised, and the request.
Generator = Callable[[Unit, bool, Request], Iterable[str]]


def read(listing: Source, machine: str, dialect: str | None = None) -> Program[Quad]:
    """A listing for a bundled machine, as three-address code."""
    reader = imported(str(bundled_target(machine).to_three_address))
    program: Program[Quad] = reader(listing, dialect) if dialect else reader(listing)
    return program


def convert(
    program: Program[Quad],
    form: str,
    passes: Collection[str] = (),
    listener: Listener | None = None,
    **options: Any,
) -> Iterable[str]:
    """The lines of the new form. The options are those of `Request`. Raises TranslationError."""
    if form in _NOTATIONS and not passes:
        return _NOTATIONS[form](program)
    if isinstance(program, Lifted) and form == program.machine and not passes:
        return program.original
    if form == NANJING:
        if not isinstance(program, FromNanjing):
            message = "only code that is in Nanjing's form can be written in that form"
            raise TranslationError([Diagnostic("error", message, program.listing.name)])
        if not passes:
            return map(str, program.original.instructions)
    if form not in _NOTATIONS and form not in _DRAWINGS and form not in risc_forms():
        for at, quad in enumerate(program.instructions):
            if quad.has_real:
                raise refusal(program, at, f"this has a real, and {form} gets only integers")
    if {*passes} == {*PASSES} and form in risc_forms():
        passes = [name for name in passes if name != PACKING]  # it would only bind the colouring
    unit = normal_form(program)
    optimise(unit, passes, listener)
    try:
        return written(unit, form, program.listing, bool(passes), Request(**options))
    except Unconvertible as unfit:
        if passes:  # as it was written, the instruction can be found
            convert(program, form)
        raise refusal(program, _address_of(unfit, program), str(unfit)) from None


def risc_forms() -> list[str]:
    """Those whose code generator allocates registers, and takes reals."""
    return [each.name for each in machines() if each.code_generator and each.has_calling_convention]


def _address_of(unfit: Unconvertible, program: Program[Quad]) -> int:
    """Of the instruction of that function which is most like it."""

    def likeness(at: int) -> tuple[bool, bool, int]:
        quad, wanted = program.instructions[at], unfit.quad
        shared = len({quad.result, *quad.args} & {wanted.result, *wanted.args})
        return program.owners[at].name == unfit.routine, quad[:3] == wanted[:3], shared

    return max(range(len(program.instructions)), key=likeness)


def normal_form(program: Program[Quad]) -> Unit:
    return normalise(program, program.finals if isinstance(program, Lifted) else None)


def written(
    unit: Unit,
    form: str,
    listing: Source,
    is_optimised: bool,
    request: Request | None = None,
) -> Iterable[str]:
    """The back ends change the unit."""
    unit.keep_main_program()
    if form in _NOTATIONS:
        quads = [*unit.quads()]
        return _NOTATIONS[form](Program(listing, quads, [1] * len(quads)))
    if form == NANJING:
        return as_nanjing(unit)
    if form in _DRAWINGS:
        return _DRAWINGS[form](unit)
    generate: Generator = imported(str(bundled_target(form).code_generator))
    return generate(unit, is_optimised, request or Request())
