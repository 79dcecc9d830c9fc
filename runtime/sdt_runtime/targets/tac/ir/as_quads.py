"""Nanjing's code as ordinary three-address code, for converting and optimising.

There an address counts cells, so each byte of a DEC becomes a cell, and every fourth is used.
Address arithmetic then needs no change, whatever form it has.
"""

from collections.abc import Iterator
from itertools import count

from sdt_runtime.machine.named.declarations import Declaration
from sdt_runtime.machine.named.outline import Function, Program
from sdt_runtime.targets.tac.ir.ir_reader import WORD, IrProgram, Statement, Term, Value
from sdt_runtime.targets.tac.names import ESCAPE, KEYWORDS, is_temporary
from sdt_runtime.targets.tac.quad import Operand, Quad, Ref
from sdt_runtime.text.listings import LoadErrors

NO_RETURN = "function.ends.without.RETURN"
_OPS = {"ARG": "param", "WRITE": "write", "RETURN": "return", "READ": "read"}


class FromNanjing(Program[Quad]):
    original: IrProgram


def as_quads(program: IrProgram) -> FromNanjing:
    """Raises TranslationError."""
    placed = [*_Lowering(program).quads()]
    lowered = FromNanjing(program.listing, [x for x, _ in placed], [line for _, line in placed])
    lowered.original = program
    return lowered


def _name(name: str) -> str:
    return ESCAPE + name if name in KEYWORDS or name[0].isdecimal() else name


class _Lowering:
    def __init__(self, program: IrProgram) -> None:
        self._program = program
        taken = {name for each in program.instructions for name in each.mentions()}
        self._temporaries = (name for n in count(1) if (name := f"t{n}") not in taken)
        self._parameters = {name: self._parameters_of(x) for name, x in program.functions.items()}

    def _parameters_of(self, function: Function) -> list[str]:
        """In the order of their ARGs, which is the reverse of their PARAMs'."""
        errors, names, is_at_head = LoadErrors(self._program.listing), list[str](), True
        for at in function.addresses:
            op, result, *_ = self._program.instructions[at]
            is_at_head &= op in ("FUNCTION", "DEC", "PARAM")
            if op == "PARAM":
                if not is_at_head or _name(str(result)) in names or function.name == "main":
                    message = (
                        "to be converted, each PARAM has a name of its own,"
                        " and stands at the start of a function other than main"
                    )
                    errors.add_for_line(message, self._program.lines[at])
                names.insert(0, _name(str(result)))
        errors.stop_if_any()
        return names

    def quads(self) -> Iterator[tuple[Quad, int]]:
        statements, lines = self._program.instructions, self._program.lines
        for function in self._program.functions.values():
            first, last = function.addresses[0], function.addresses[-1]
            yield from ((quad, lines[first]) for quad in self._heading(function.name))
            for at in function.addresses:
                yield from ((quad, lines[at]) for quad in self._lowered(statements[at]))
            if statements[last].op not in ("RETURN", "GOTO"):
                yield Quad("/", next(self._temporaries), (NO_RETURN, 0)), lines[last]
            if statements[last].op != "RETURN":
                yield Quad("return", None, (0,)), lines[last]

    def _heading(self, function: str) -> Iterator[Quad]:
        yield Quad("entry", subject=_name(function))
        parameters = self._parameters[function]
        sizes = {_name(name): size for name, size in self._program.sizes(function).items()}
        own = {name: size for name, size in sizes.items() if name not in parameters}
        declarations = [Declaration("par", tuple(parameters))]
        if scalars := tuple(x for x, size in own.items() if size == WORD and not is_temporary(x)):
            declarations.append(Declaration("var", scalars))
        for name, size in own.items():
            if size > WORD:
                declarations.append(Declaration("var", (name, str(size // WORD), str(WORD))))
        yield from (Quad(each.directive, subject=each) for each in declarations)

    def _lowered(self, statement: Statement) -> list[Quad]:
        op, result, values, operator, subject = statement
        if op in ("FUNCTION", "DEC", "PARAM"):
            return []
        if op in ("LABEL", "GOTO"):
            return [Quad(op.lower(), subject=_name(subject))]
        match statement:
            case ":=", Term("", target), (Term("*", pointer),), _, _:
                return [Quad("=*", _name(target), (_name(pointer),))]
        quads: list[Quad] = []
        args = tuple(self._operand(each, quads) for each in values)
        if op == "IF":
            quad = Quad(f"if{operator}", None, args, _name(subject))
        elif op == "CALL":
            quad = Quad("call", None, (len(self._parameters[subject]),), _name(subject))
        else:
            quad = Quad(_OPS.get(op) or operator or "=", None, args)
        if result is None or not result.mark:
            return [*quads, quad._replace(result=_name(result.name) if result else None)]
        if quad.op != "=":
            quads.append(quad._replace(result=(held := next(self._temporaries))))
            args = (held,)
        return [*quads, Quad("*=", None, (_name(result.name), *args))]

    def _operand(self, value: Value, quads: list[Quad]) -> Operand:
        if isinstance(value, int):
            return value
        if value.mark == "*":
            quads.append(Quad("=*", held := next(self._temporaries), (_name(value.name),)))
            return held
        return Ref(_name(value.name)) if value.mark else _name(value.name)
