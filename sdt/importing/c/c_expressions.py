"""C's expressions. An effect inside one becomes a statement before it."""

import re
from dataclasses import replace

from pycparser import c_ast

from sdt.importing.c import c_cursors as cursors
from sdt.importing.c import c_storage as storage
from sdt.importing.c.c_constants import folded, literal
from sdt.importing.c.c_conversions import as_text, converted, number
from sdt.importing.c.c_declarations import declared_type, initialiser
from sdt.importing.c.c_effects import library_call
from sdt.importing.c.c_library import (
    CONSTANTS,
    NOTHING,
    arguments_of,
    compared_texts,
    has_effect,
)
from sdt.importing.c.c_operators import COMPARISONS, ONE, binary, unary
from sdt.importing.c.c_parsing import UNREADABLE, Node, NotConverted, called, names_in, walk
from sdt.importing.c.c_scopes import Body, indented
from sdt.importing.c.c_types import INT, SIZE, Type, Variable, common_type
from sdt.importing.c.c_values import Binding, Value, condition, integer, is_simple, negated, truth

_STEPS = ("++", "--", "p++", "p--")


class Expressions(Body):
    def value(self, node: Node) -> Value:
        if (found := self.special(node) or cursors.cursor_value(self, node)) is not None:
            return found
        match node:
            case c_ast.Constant():
                return literal(node.type, node.value)
            case c_ast.ID():
                return self._name(node.name)
            case c_ast.StructRef():
                return storage.member(self, self.value(node.name), node.field.name)
            case c_ast.ArrayRef():
                return storage.element(self, self.value(node.name), self.value(node.subscript))
            case c_ast.UnaryOp():
                return self._unary(node)
            case c_ast.BinaryOp():
                return self._binary(node)
            case c_ast.TernaryOp():
                return self._choice(node)
            case c_ast.Assignment():
                return self._assignment(node, is_used=True)
            case c_ast.FuncCall():
                return self._call(node, is_used=True)
            case c_ast.Cast():
                inner = self.value(node.expr)
                cast = converted(self, inner, declared_type(self, node.to_type))
                # Only the variable that gets the memory tells one struct from an array of them.
                return replace(cast, allocation=inner.allocation) if cast.type.is_object else cast
            case c_ast.CompoundLiteral():
                own = declared_type(self, node.type)
                return Value(initialiser(self, own, node.init), own)
            case c_ast.ExprList():
                for each in node.exprs[:-1]:
                    self.effect(each)
                return self.value(node.exprs[-1])
        raise NotConverted("this expression")

    def test(self, node: Node) -> Value:
        """For its truth alone."""
        if isinstance(node, c_ast.BinaryOp) and node.op in ("&&", "||"):
            return self._logical(node)
        if self.find("strcmp") is None and (texts := compared_texts(self, node)):
            return truth(" != ".join(texts))
        return condition(self.value(node))

    def effect(self, node: Node) -> None:
        """An expression whose value is not used."""
        if isinstance(node, c_ast.ExprList | c_ast.Cast):
            for each in node.exprs if isinstance(node, c_ast.ExprList) else [node.expr]:
                self.effect(each)
            return
        self.can_wait = self._steps_that_can_wait(node)
        outer, self.waiting = self.waiting, []
        result = self.special(node)
        if result is not None or cursors.moved(self, node):
            pass
        elif isinstance(node, c_ast.BinaryOp) and node.op in ("&&", "||"):
            test = self.test(node.left)
            with self.aside() as lines:
                self.effect(node.right)
            self.lines += [f"if {(test if node.op == '&&' else negated(test)).text}:"]
            self.lines += indented(lines)
        elif isinstance(node, c_ast.Assignment):
            self._assignment(node, is_used=False)
        elif isinstance(node, c_ast.UnaryOp) and node.op in _STEPS:
            self._update(node.expr, node.op[-1], ONE)
        elif isinstance(node, c_ast.TernaryOp):
            self.lines.append(f"if {self.test(node.cond).text}:")
            for branch, ending in (node.iftrue, ["else:"]), (node.iffalse, []):
                with self.aside() as lines:
                    self.effect(branch)
                self.lines += [*indented(lines), *ending]
        elif isinstance(node, c_ast.FuncCall):
            result = self._call(node, is_used=False)
        else:
            result = self.value(node)
        if result and not is_simple(result.text):
            self.lines.append(result.text)
        self.lines += self.waiting
        self.can_wait, self.waiting = [], outer

    def _steps_that_can_wait(self, statement: Node) -> list[Node]:
        nodes, names = list(walk(statement)), names_in(statement)
        if any(
            isinstance(each, c_ast.TernaryOp)
            or getattr(each, "op", "") in ("&&", "||")
            or (isinstance(each, c_ast.FuncCall) and (not called(each) or self.find(called(each))))
            for each in nodes
        ):
            return []
        steps = [each for each in nodes if getattr(each, "op", "") in ("p++", "p--")]
        plain = [each for each in steps if isinstance(each.expr, c_ast.ID)]
        return [each for each in plain if names.count(each.expr.name) == 1]

    def _name(self, name: str) -> Value:
        if name == UNREADABLE:
            raise NotConverted("C++, or C that cannot be read")
        if name in CONSTANTS and self.find(name) is None:
            return CONSTANTS[name]
        variable = self.variable(name)
        value, text = storage.read(variable), self.program.constants.get(variable, "")
        return replace(value, character=f"chr({value.text})") if text.startswith("ord(") else value

    def _unary(self, node: Node) -> Value:
        sign, inner = node.op, node.expr
        if sign == "sizeof":
            is_type = isinstance(inner, c_ast.Typename)
            found = NOTHING if is_type else storage.peek(self, inner)
            own = declared_type(self, inner) if is_type else found.type
            if own.length == 1 and own.length_text != "1":
                raise NotConverted("sizeof an array whose length is a variable")
            return integer(own.bytes if found.literal is None else len(found.literal) + 1, SIZE)
        if sign in _STEPS:
            return self._step(node)
        if sign == "*" and getattr(inner, "op", "") == "&":
            return self.value(inner.expr)
        if sign == "*":
            return storage.element(self, self.value(inner), None)
        if sign == "&" and self._is_character(inner) and isinstance(inner, c_ast.ArrayRef):
            return binary("+", self.value(inner.name), self.value(inner.subscript))
        if sign == "&":
            return storage.address(self, self.value(inner))
        return unary(sign, self.test(inner) if sign == "!" else self.value(inner))

    def _step(self, node: Node) -> Value:
        sign = node.op[-1]
        if not node.op.startswith("p"):
            return self._update(node.expr, sign, ONE)
        if any(node is each for each in self.can_wait):
            with self.aside() as lines:
                target = self._update(node.expr, sign, ONE)
            self.waiting += lines
            return replace(target, is_stored=False)
        if has_effect(node.expr):
            return binary("-" if sign == "+" else "+", self._update(node.expr, sign, ONE), ONE)
        old = self.keep(self.value(node.expr), "old")
        self._update(node.expr, sign, ONE)
        return old

    def _is_character(self, node: Node) -> bool:
        if isinstance(node, c_ast.ArrayRef):
            return storage.peek(self, node.name).type.is_text
        is_target = isinstance(node, c_ast.UnaryOp) and node.op == "*"
        return is_target and storage.peek(self, node.expr).type.is_text

    def _update(self, node: Node, sign: str, value: Value, is_used: bool = True) -> Value:
        """`node sign= value`, where `sign` may be empty."""
        if self._is_character(node):
            is_indexed = isinstance(node, c_ast.ArrayRef)
            target, offset = cursors.written_place(self, node.name if is_indexed else node.expr)
            index = self.value(node.subscript) if is_indexed else integer(0)
            index = index if not offset else binary("+", offset, index) if is_indexed else offset
            index = index if is_simple(index.text) else self.keep(index, "index")
            character = storage.element(self, target, index)
            value = binary(sign, character, value) if sign else value
            storage.store_character(self, target, index, value)
            return character
        target = storage.place(self, node) if sign or is_used else self.value(node)
        storage.store(self, target, binary(sign, target, value) if sign else value)
        return target

    def _assignment(self, node: Node, is_used: bool) -> Value:
        return self._update(node.lvalue, node.op[:-1], self.value(node.rvalue), is_used)

    def _binary(self, node: Node) -> Value:
        if node.op in ("&&", "||"):
            found = self._logical(node)
            return found if found.is_truth else truth(f"bool({found.text})", Binding.ATOM)
        is_against_zero = node.op in COMPARISONS and getattr(node.right, "value", "") == "0"
        if (
            is_against_zero
            and not self.find("strcmp")
            and (texts := compared_texts(self, node.left))
        ):
            return truth(f" {node.op} ".join(texts))
        left = self.value(node.left)
        with self.aside() as lines:
            right = self.value(node.right)
        if lines and not is_simple(left.text):
            left = self.keep(left, "left")
        self.lines += lines
        return binary(node.op, left, right)

    def _logical(self, node: Node) -> Value:
        word, binding = ("and", Binding.AND) if node.op == "&&" else ("or", Binding.OR)
        left = self.test(node.left)
        with self.aside() as lines:
            right = self.test(node.right)
        is_truth = left.is_truth and right.is_truth
        if not lines:
            text = f"{left.within(binding)} {word} {right.within(binding)}"
            constant = folded(node.op, left.constant, right.constant)
            return Value(text, INT, binding, constant, is_truth)
        holds = self.keep(left, "holds").text
        self.lines.append(f"if {holds}:" if word == "and" else f"if not {holds}:")
        self.lines += indented([*lines, f"{holds} = {right.text}"])
        return Value(holds, INT, is_truth=is_truth)

    def _choice(self, node: Node) -> Value:
        test = self.test(node.cond)
        with self.aside() as first_lines:
            first = self.value(node.iftrue)
        with self.aside() as second_lines:
            second = self.value(node.iffalse)
        if first.type.is_number and second.type.is_number:
            own = common_type(first.type, second.type)
        else:
            own = second.type if first.is_null or first.allocation else first.type
        is_borrowed = first.is_borrowed or second.is_borrowed
        first, second = converted(self, first, own), converted(self, second, own)
        if not first_lines and not second_lines:
            text = f"{first.within(Binding.OR)} if {test.within(Binding.OR)} else {second.text}"
            constant = (
                None if test.constant is None else (first if test.constant else second).constant
            )
            return Value(text, own, Binding.CHOICE, constant, is_borrowed=is_borrowed)
        name = self.temporary("chosen")
        self.lines += [f"if {test.text}:", *indented([*first_lines, f"{name} = {first.text}"])]
        self.lines += ["else:", *indented([*second_lines, f"{name} = {second.text}"])]
        return Value(name, own, is_borrowed=is_borrowed)

    def _call(self, node: Node, is_used: bool) -> Value:
        known = self.find(called(node))
        if not (known and known.is_defined) and (found := library_call(self, node, is_used)):
            return found
        function = self.value(node.name)
        own = function.type.target if function.type.kind == "pointer" else function.type
        if own.parameters is None:
            raise NotConverted("a call of what is not a function")
        nodes, count = node.args.exprs if node.args else [], len(own.parameters)
        if len(nodes) < count:
            raise NotConverted(f"a call of {function.text} with too few arguments")
        waiting = len(self.waiting)
        values = arguments_of(self, nodes)
        texts = [self._argument(*pair) for pair in zip(own.parameters, values, strict=False)]
        if own.takes_more:
            texts += [(as_text(v) if v.type.is_text else number(v)).text for v in values[count:]]
        result = Value(f"{function.atom}({', '.join(texts)})", own.target)
        copied_out = [
            line for line in self.waiting[waiting:] if re.search(r"result\d*\[0\]$", line)
        ]
        if copied_out and is_used:
            result = self.keep(result, "returned")
            self.lines += copied_out
            del self.waiting[waiting:]
        return result

    def _argument(self, parameter: Variable, value: Value) -> str:
        own: Type = storage.type_of(parameter)
        if not (parameter.is_boxed and own.is_text):
            return converted(self, value, own).text
        # The function writes to this string, which Python can only do through a list.
        if value.is_borrowed and (not value.is_stored or (value.owner and value.owner.is_alias)):
            raise NotConverted("a store through a pointer into another string")
        if value.owner and (value.owner.is_buffer or parameter.is_buffer):
            self.program.learn(value.owner, "is_buffer")
            self.program.learn(parameter, "is_buffer")
        return storage.box(self, value if value.is_stored else converted(self, value, own))
