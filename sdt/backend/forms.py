"""Each form that code can be converted to."""

from collections.abc import Callable, Collection, Iterable

from sdt.backend.flow.flow_graph import as_blocks, as_dot
from sdt.backend.flow.normalising import normalise
from sdt.backend.flow.routines import Unit
from sdt.backend.optimising.passes import Listener, optimise
from sdt.backend.pcode.from_pcode import FromPcode
from sdt.backend.pcode.to_pcode import to_pcode
from sdt.backend.tm.to_tm import TmBackEnd
from sdt.backend.triples import as_triples
from sdt_runtime.machine.named.outline import Program
from sdt_runtime.targets.pcode.pcode_reader import read_pcode
from sdt_runtime.targets.tac.quad import Quad
from sdt_runtime.targets.tac.quadruples import as_quadruple
from sdt_runtime.targets.tac.tac_reader import read_tac
from sdt_runtime.text.source import Source

_NOTATIONS: dict[str, Callable[[Program[Quad]], Iterable[str]]] = {
    "tac": lambda program: map(str, program.instructions),
    "quads": lambda program: (as_quadruple(each, False) for each in program.instructions),
    "result-quads": lambda program: (as_quadruple(each, True) for each in program.instructions),
    "triples": as_triples,
}


def read(listing: Source, machine: str) -> Program[Quad]:
    return read_tac(listing) if machine == "tac" else FromPcode(read_pcode(listing))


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
    if isinstance(program, FromPcode) and form == "pcode" and not passes:
        return map(str, program.pcode.instructions)
    unit = normal_form(program)
    optimise(unit, passes, listener)
    return written(unit, form, program.listing, bool(passes), warn)


def normal_form(program: Program[Quad]) -> Unit:
    return normalise(program, program.finals if isinstance(program, FromPcode) else None)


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
    if form == "pcode":
        return to_pcode(unit, through_dag=is_optimised)
    if form == "tm":
        back_end = TmBackEnd(unit)
        if warn is not None:
            for warning in back_end.warnings():
                warn(warning)
        return back_end.lines()
    return as_blocks(unit) if form == "blocks" else as_dot(unit)
