"""Each form that code can be converted to."""

from collections.abc import Callable, Collection, Iterable

from sdt.backend.flow.flow_graph import as_blocks, as_dot
from sdt.backend.flow.normalising import normalise
from sdt.backend.flow.routines import Unit
from sdt.backend.flow.stacks import refusal
from sdt.backend.lifted import Lifted
from sdt.backend.optimising.passes import Listener, optimise
from sdt.backend.to_nanjing import as_nanjing
from sdt.backend.triples import as_triples
from sdt_runtime.machine.description import imported
from sdt_runtime.machine.named.outline import Program
from sdt_runtime.targets import bundled_target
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

# A target's code generator takes the unit, whether that was optimised, and a way to warn.
Generator = Callable[[Unit, bool, Callable[[str], object]], Iterable[str]]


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
    warn: Callable[[str], object] | None = None,
) -> Iterable[str]:
    """The lines of the new form. Raises TranslationError."""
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
    if form not in _NOTATIONS and form not in _DRAWINGS:
        for at, quad in enumerate(program.instructions):
            if quad.has_real:
                raise refusal(program, at, f"this has a real, and {form} gets only integers")
    unit = normal_form(program)
    optimise(unit, passes, listener)
    return written(unit, form, program.listing, bool(passes), warn)


def normal_form(program: Program[Quad]) -> Unit:
    return normalise(program, program.finals if isinstance(program, Lifted) else None)


def written(
    unit: Unit,
    form: str,
    listing: Source,
    is_optimised: bool,
    warn: Callable[[str], object] | None = None,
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
    return generate(unit, is_optimised, warn or (lambda warning: None))
