"""C's statements. One that cannot be converted stays as a comment, above a line that raises."""

from dataclasses import dataclass, field

from pycparser import c_ast

from sdt.importing.c import c_flow as flow
from sdt.importing.c.c_comments import add_comment, kept_as_c
from sdt.importing.c.c_declarations import declared_type, first_value, variable_type
from sdt.importing.c.c_expressions import Expressions
from sdt.importing.c.c_operators import ONE, binary
from sdt.importing.c.c_parsing import Node, NotConverted, Parsed
from sdt.importing.c.c_scopes import Globals, indented
from sdt.importing.c.c_series import series_of
from sdt.importing.c.c_tokens import closer
from sdt.importing.c.c_types import Variable
from sdt.importing.c.c_values import Binding, Value, is_simple, negated


@dataclass
class _Enclosing:
    """A loop or a switch."""

    before_continue: list[str] = field(default_factory=list)
    needless_breaks: list[Node] = field(default_factory=list)


class Statements(Expressions):
    def __init__(self, program: Globals, parsed: Parsed, tree: Node) -> None:
        super().__init__(program, parsed)
        self.tree = tree
        self._enclosing: list[_Enclosing] = []
        self._following: list[Node] = []  # the rest of the block
        self._commented = 0  # the tokens whose comments have been written

    def leave(self, node: Node, is_last: bool) -> None:
        """`return`, which each kind of body has its own meaning for."""
        raise NotImplementedError

    def refuse(self, node: Node, cause: str) -> None:
        span = self.parsed.statement(node)
        # A local variable has to be bound, or the lines that use it get warnings of their own.
        target = node.lvalue if isinstance(node, c_ast.Assignment) else node
        is_named = isinstance(target, c_ast.Decl) or (
            target is not node and isinstance(target, c_ast.ID)
        )
        variable = self.find(target.name) if is_named else None
        binding = f"{variable.name} = " if variable and not variable.is_global else ""
        self.lines += [*kept_as_c(span), binding + self.program.refusal(span, cause)]

    def comments_to(self, index: int) -> None:
        for token in self.parsed.tokens[self._commented : index + 1]:
            for comment in token.comments:
                add_comment(self.lines, comment)
        self._commented = max(self._commented, index + 1)

    def skip_comments_to(self, index: int) -> None:
        self._commented = max(self._commented, index + 1)

    def statements(self, nodes: list[Node], is_last: bool = False) -> None:
        for number, node in enumerate(nodes):
            self._following = nodes[number + 1 :]
            is_end = flow.always_leaves(node)
            self._guarded(node, is_last and (is_end or node is nodes[-1]))
            if is_end and not any(isinstance(each, c_ast.Label) for each in nodes):
                break

    def _guarded(self, node: Node, is_last: bool) -> None:
        first, last = self.parsed.bounds(node)
        self.comments_to(first)
        lines, count, depth = self.lines, len(self.lines), len(self._enclosing)
        try:
            self._statement(node, is_last)
        except (NotConverted, RecursionError) as refused:
            self.lines, self.waiting = lines, []
            del lines[count:], self._enclosing[depth:]
            self.skip_comments_to(last)
            is_deep = isinstance(refused, RecursionError)
            self.refuse(node, "C that is nested so deeply" if is_deep else refused.args[0])

    def _block(self, node: Node, is_last: bool = False) -> list[str]:
        with self.aside() as lines:
            self.statements([node] if node else [], is_last)
        return lines

    def _statement(self, node: Node, is_last: bool) -> None:
        match node:
            case c_ast.Compound():
                with self.scope():
                    self.statements(flow.items_of(node), is_last)
                self.comments_to(closer(self.parsed.tokens, self.parsed.bounds(node)[0]))
            case c_ast.Decl():
                self.declare(node)
            case c_ast.DeclList():
                self.statements(node.decls)
            case c_ast.Typedef():
                self.program.types[node.name] = declared_type(self, node)
            case c_ast.If():
                self._if(node, is_last)
            case c_ast.While():
                self._loop(node.cond, node.stmt, None)
            case c_ast.DoWhile():
                self._do(node, is_last)
            case c_ast.For():
                with self.scope():
                    self._for(node)
            case c_ast.Switch():
                with self.scope():
                    self._switch(node, is_last)
            case c_ast.Break() | c_ast.Continue():
                self._jump(node, is_last)
            case c_ast.Return():
                self.leave(node.expr, is_last)
            case c_ast.Label():
                self.statements([node.stmt], is_last)
            case c_ast.Goto():
                raise NotConverted("goto")
            case c_ast.EmptyStatement():
                pass
            case _:
                self.effect(node)

    def declare(self, node: Node, is_static: bool = False) -> None:
        own, program = variable_type(self, node), self.program
        if node.name is None or own.kind == "function" or "extern" in node.storage:
            return
        is_static |= "static" in node.storage
        if node not in program.declared:
            name = program.new_name(node.name) if is_static else ""
            program.declared[node] = Variable(name, own, is_global=is_static)
        variable = program.declared[node]
        if not is_static:
            variable.name, variable.type = self.local_name(node.name), own
        self.scopes[-1][node.name] = variable
        if is_static:
            program.statics[variable] = [f"{variable.name} = None"]  # if its value is refused
            start = node.init if "static" in node.storage else None
            program.statics[variable] = [f"{variable.name} = {first_value(self, variable, start)}"]
            if node.init and not start:
                self.rebound[variable.name] = self.used[variable] = None
                self.lines.append(f"{variable.name} = {first_value(self, variable, node.init)}")
        elif node.init or variable.is_boxed or own.is_aggregate or self._may_be_read(node.name):
            self.lines.append(f"{variable.name} = {first_value(self, variable, node.init)}")

    def _may_be_read(self, name: str) -> bool:
        """Before it has been given a value, which Python does not allow."""
        return not (flow.only_counts(name, self.tree) or flow.is_set_first(name, self._following))

    def _if(self, node: Node, is_last: bool) -> None:
        self.lines.append(f"if {self.test(node.cond).text}:")
        self.lines += indented(self._block(node.iftrue, is_last))
        other = self._block(node.iffalse, is_last)
        is_chain = all(line.startswith((" ", "elif ", "else:")) or not line for line in other[1:])
        if other and other[0].startswith("if ") and is_chain:
            self.lines += [f"el{other[0]}", *other[1:]]
        elif other:
            self.lines += ["else:", *indented(other)]

    def _inside(self, body: Node, before_continue: list[str]) -> list[str]:
        self._enclosing.append(_Enclosing(before_continue))
        lines = self._block(body)
        self._enclosing.pop()
        return lines

    def _test_to_leave(self, node: Node) -> tuple[list[str], Value]:
        with self.aside() as lines:
            return lines, self.test(node) if node else ONE

    def _loop(self, condition: Node, body: Node, step: Node) -> None:
        before, test = self._test_to_leave(condition)
        with self.aside() as steps:
            if step:
                self.effect(step)
        if before:
            before += [f"if {negated(test).text}:", "    break"]
        self.lines.append(f"while {'True' if before or test.constant else test.text}:")
        self.lines += indented([*before, *self._inside(body, steps), *steps])

    def _do(self, node: Node, is_last: bool) -> None:
        before, test = self._test_to_leave(node.cond)
        jumps = [
            *flow.own_jumps(node.stmt, c_ast.Break),
            *flow.own_jumps(node.stmt, c_ast.Continue),
        ]
        if test.constant == 0 and not jumps:
            self.statements([node.stmt], is_last)
            return
        ending = [] if test.constant else [*before, f"if {negated(test).text}:", "    break"]
        self.lines += ["while True:", *indented([*self._inside(node.stmt, ending), *ending])]

    def _for(self, node: Node) -> None:
        first, count = flow.first_value_of_counter(node), len(self.lines)
        if node.init:
            self._statement(node.init, is_last=False)
        if first and (series := series_of(self, self.tree, node, *first)):
            self.lines[count:] = [f"for {self.variable(first[0]).name} in {series}:"]
            self.lines += indented(self._inside(node.stmt, []))
        else:
            self._loop(node.cond, node.stmt, node.next)

    def _switch(self, node: Node, is_last: bool) -> None:
        subject, arms = self.value(node.cond), flow.arms(node)
        self._following = []
        for case in flow.items_of(node.stmt):
            for each in getattr(case, "stmts", [case]) or []:
                if isinstance(each, c_ast.Decl) and not each.init:
                    self.declare(each)  # later cases see it too
        if not is_simple(subject.text):
            subject = self.keep(subject, "subject")
        needless = [each for _, run in arms for each in flow.final_breaks(run)]
        inner = [
            each for _, run in arms for own in run for each in flow.own_jumps(own, c_ast.Break)
        ]
        needs_loop = any(each not in needless for each in inner)
        if needs_loop and any(flow.own_jumps(node.stmt, c_ast.Continue)):
            raise NotConverted("a switch with both continue and an early break")
        outer = self._enclosing[-1].before_continue if self._enclosing else []
        self._enclosing.append(_Enclosing(outer, needless))
        lines: list[str] = []
        for labels, run in arms:
            with self.aside() as own, self.scope():
                self.statements(run, is_last and not needs_loop)
            if None not in labels:
                lines += [f"{'elif' if lines else 'if'} {self._is_one_of(subject, labels)}:"]
                lines += indented(own)
            elif own:
                lines += ["else:", *indented(own)] if lines else own
        self._enclosing.pop()
        self.lines += ["while True:", *indented([*lines, "break"])] if needs_loop else lines

    def _is_one_of(self, subject: Value, labels: list[Node]) -> str:
        values = [self.value(label) for label in labels]
        if len(values) == 1:
            return binary("==", subject, values[0]).text
        if subject.character and all(value.character for value in values):
            return f"{subject.character} in ({', '.join(str(v.character) for v in values)})"
        return f"{subject.within(Binding.BIT_OR)} in ({', '.join(value.text for value in values)})"

    def _jump(self, node: Node, is_last: bool) -> None:
        if not self._enclosing:
            # An action is a case of a switch, in Yacc's and in Lex's own code.
            self.lines += [] if is_last else ["return"]
        elif isinstance(node, c_ast.Continue):
            self.lines += [*self._enclosing[-1].before_continue, "continue"]
        elif node not in self._enclosing[-1].needless_breaks:
            self.lines.append("break")
