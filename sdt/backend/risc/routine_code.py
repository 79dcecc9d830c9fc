"""Instruction selection: the code of one routine, once its names have their places.

Three-address code counts addresses in cells, so a pointer holds its word's address divided by 4.
"""

from sdt.backend.explicit_stack import STACK
from sdt.backend.flow.routines import Routine, Unit, shown
from sdt.backend.risc.real_code import ON_REALS, bits_of
from sdt.backend.risc.risc_assembly import WORD, RiscAssembly
from sdt.backend.risc.risc_memory import Frame, label_for
from sdt_runtime.machine.named.declarations import Shape
from sdt_runtime.machine.named.operators import RELATIONS
from sdt_runtime.targets.tac.quad import COMPARING_JUMPS, Operand, Quad, Real, Ref
from sdt_runtime.words import wrap

_ARITHMETIC = {"+": "add", "-": "sub", "*": "mul", "/": "div"}
_REAL_RELATIONS = {"<": "lt", ">": "lt", "<=": "le", ">=": "le", "==": "eq", "!=": "eq"}
_WORD_SHIFT = 2


class RoutineCode:
    def __init__(self, unit: Unit, routine: Routine, frame: Frame, code: RiscAssembly) -> None:
        self._unit, self._routine, self._frame, self._code = unit, routine, frame, code

    def compile(self) -> None:
        code, body = self._code, self._routine.body
        self._enter()
        for quad in body:
            if quad.op == "label":
                code.label(label_for("at_", quad.subject))
                continue
            code.remark = shown(quad)
            if quad.result is None:
                self._statement(quad)
            else:
                target = self._frame.registers.get(quad.result, code.first)
                self._assign(quad.result, self._value(quad, target))
            code.remark = ""
        if not body or body[-1].op not in ("halt", "return", "goto"):
            self._statement(Quad("return" if self._routine.name else "halt"))

    # The frame.

    def _enter(self) -> None:
        code, frame, routine = self._code, self._frame, self._routine
        if routine.name:
            code.label(label_for("fn_", routine.name))
        if frame.size:
            code.add_constant(code.sp, code.sp, -frame.size, spare=code.first)
        for register, offset in frame.saved.items():
            code.access("sw", register, offset)
        for name in frame.live_at_start:
            if name in routine.parameters:
                code.remark = f"the parameter {name}"
                self._receive(name, routine.parameters.index(name))
            else:
                code.remark = f"{name} starts at 0"
                self._clear(name)

    def _receive(self, name: str, position: int) -> None:
        code = self._code
        if position < len(code.arguments):
            register = code.arguments[position]
        else:
            register = self._frame.registers.get(name, code.first)
            code.access("lw", register, self._frame.size + code.argument_offset(position))
        self._assign(name, register)

    def _clear(self, name: str) -> None:
        code, length = self._code, self._frame.lengths.get(name, 1)
        if length == 1:
            return self._assign(name, code.zero)
        start, top = self._frame.place(name), code.new_label("clear")
        assert isinstance(start, int)
        code.load_address(code.first, start)
        code.load_address(code.second, start + WORD * length)
        code.label(top)
        code.emit("sw", code.zero, f"0({code.first})")
        code.emit("addi", code.first, code.first, WORD)
        code.branch("!=", code.first, code.second, top)

    def _leave(self, value: Operand) -> None:
        code, frame = self._code, self._frame
        self._load_into(code.result, value)
        for register, offset in frame.saved.items():
            code.access("lw", register, offset)
        if frame.size:
            code.add_constant(code.sp, code.sp, frame.size, spare=code.first)
        code.emit("jr", code.ra)

    def _call(self, name: str, arguments: tuple[Operand, ...]) -> None:
        code = self._code
        for position, argument in enumerate(arguments):
            if position < len(code.arguments):
                self._load_into(code.arguments[position], argument)
            else:
                code.access("sw", self._load(argument, code.first), code.argument_offset(position))
        code.emit("jal", label_for("fn_", name))

    # Operands.

    def _load(self, operand: Operand, spare: str) -> str:
        """The register that holds an operand: its own, or else the spare one."""
        code = self._code
        if isinstance(operand, Ref):
            code.load_address(spare, self._frame.place(operand.name))
            code.emit("srli", spare, spare, _WORD_SHIFT)
        elif isinstance(operand, str):
            if operand in self._frame.registers:
                return self._frame.registers[operand]
            code.access("lw", spare, self._frame.place(operand))
        elif isinstance(operand, Real):
            code.emit("li", spare, bits_of(operand), comment=f"the bits of {operand}")
        elif operand == 0:
            return code.zero
        else:
            code.emit("li", spare, operand)
        return spare

    def _load_into(self, register: str, operand: Operand) -> None:
        self._code.move(register, self._load(operand, register))

    def _load_both(self, left: Operand, right: Operand) -> tuple[str, str]:
        return self._load(left, self._code.first), self._load(right, self._code.second)

    def _assign(self, name: str, register: str) -> None:
        if name in self._frame.registers:
            self._code.move(self._frame.registers[name], register)
        else:
            self._code.access("sw", register, self._frame.place(name))

    def _pointed_at(self, pointer: Operand) -> str:
        code = self._code
        code.emit("slli", code.second, self._load(pointer, code.second), _WORD_SHIFT)
        return f"0({code.second})"

    def _element(self, array: Operand, index: Operand) -> str:
        """Its address, in `second`, once the subscript is known to be in range."""
        assert isinstance(array, Ref)
        code, length = self._code, self._frame.length(array.name)
        step = (self._unit.shape(self._routine, array.name) or Shape()).element
        if isinstance(index, int):
            index, step = wrap(index * step), 1
        cell = self._load(index, code.second)
        if step > 1:
            code.emit("li", code.first, step)
            code.emit("mul", code.second, cell, code.first)
            cell = code.second
        if not (isinstance(index, int) and 0 <= index < length):
            reason = f"the subscript is outside {array.name}"
            if array.name == STACK:
                reason = "the stack is empty or full, or RETURN has a wrong address"
            code.emit("li", code.first, length)
            code.fault_unless("bltu", cell, code.first, reason)
        code.emit("slli", code.second, cell, _WORD_SHIFT)
        code.load_address(code.first, self._frame.place(array.name))
        code.emit("add", code.second, code.second, code.first)
        return f"0({code.second})"

    # Instructions.

    def _statement(self, quad: Quad) -> None:
        code, (op, _, args, subject) = self._code, quad
        if op == "goto":
            code.emit("j", label_for("at_", subject))
        elif op in COMPARING_JUMPS:
            code.branch(COMPARING_JUMPS[op], *self._load_both(*args), label_for("at_", subject))
        elif op in ("if", "if_false"):
            relation = "!=" if op == "if" else "=="
            code.branch(relation, *self._load_both(args[0], 0), label_for("at_", subject))
        elif op in ("*=", "[]="):
            address = self._pointed_at(args[0]) if op == "*=" else self._element(*args[:2])
            code.emit("sw", self._load(args[-1], code.first), address)
        elif op == "invoke":
            self._call(subject, args)
        elif op == "return":
            self._leave(args[0] if args else 0)
        elif op == "write":
            if subject == ON_REALS:
                code.write_real(self._load(args[0], code.first))
            else:
                self._load_into(code.arguments[0], args[0])
                code.write_integer()
            code.end_line()
        elif op == "final":
            self._load_into(code.final_value, args[0])
        else:
            assert op == "halt", op
            code.halt()

    def _value(self, quad: Quad, target: str) -> str:
        """Computes it, into the target unless it is in another register already. Gives that."""
        code, (op, _, args, subject) = self._code, quad
        if op == "=":
            return self._load(args[0], target)
        if op == "invoke":
            self._call(subject, args)
            return code.result
        if subject == ON_REALS:
            self._real_operation(op, target, *args)
        elif op == "real":
            code.convert_to_real(target, self._load(args[0], code.first))
        elif op == "read":
            code.read_integer()
            return code.result
        elif op == "=*":
            code.emit("lw", target, self._pointed_at(*args))
        elif op == "=[]":
            code.emit("lw", target, self._element(*args))
        elif op == "neg":
            self._operation("-", target, 0, args[0])
        elif op == "not":
            self._operation("==", target, args[0], 0)
        else:
            self._operation(op, target, *args)
        return target

    def _operation(self, op: str, target: str, left: Operand, right: Operand) -> None:
        code = self._code
        if op == "+" and isinstance(left, int):
            left, right = right, left
        if op in ("+", "-") and isinstance(right, int):
            number = right if op == "+" else wrap(-right)
            return code.add_constant(target, self._load(left, code.first), number, code.second)
        one, other = self._load_both(left, right)
        if op in ("+", "-", "*"):
            code.emit(_ARITHMETIC[op], target, one, other)
        elif op in RELATIONS:
            code.compare(op, target, one, other)
        elif op == "or":
            code.emit("or", target, one, other)
            code.compare("!=", target, target, code.zero)
        elif op == "and":
            code.compare("!=", code.first, one, code.zero)
            code.compare("!=", code.second, other, code.zero)
            code.emit("and", target, code.first, code.second)
        else:
            assert op in ("/", "%"), op
            is_known = isinstance(right, int)
            if not is_known or right == 0:
                code.fault_unless("bne", other, code.zero, "division by zero")
            code.divide(op, target, one, other, may_overflow=not is_known or right == -1)

    def _real_operation(self, op: str, target: str, *operands: Operand) -> None:
        code = self._code
        if op == "read":
            return code.read_real(target)
        one, other = self._load_both(*operands)
        if op == "/" and not (isinstance(operands[1], Real) and operands[1].value):
            code.emit("slli", code.result, other, 1, comment="without its sign")
            code.fault_unless("bne", code.result, code.zero, "division by zero")
        if op not in RELATIONS:
            return code.compute_reals(_ARITHMETIC[op], target, one, other)
        if op in (">", ">="):
            one, other = other, one
        code.compare_reals(_REAL_RELATIONS[op], target, one, other)
        if op == "!=":
            code.emit("xori", target, target, 1)
