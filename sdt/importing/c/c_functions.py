"""Functions, and the names of Yacc's and Lex's that any C may use."""

from dataclasses import replace

from pycparser import c_ast

from sdt.importing.c import c_flow as flow
from sdt.importing.c.c_conversions import as_text, converted
from sdt.importing.c.c_declarations import define_constant
from sdt.importing.c.c_effects import write
from sdt.importing.c.c_formats import formatted
from sdt.importing.c.c_interface import Interface
from sdt.importing.c.c_library import CONSTANTS, NOTHING, arguments_of
from sdt.importing.c.c_parsing import UNREADABLE, Node, NotConverted, Parsed, called
from sdt.importing.c.c_scopes import Globals, indented
from sdt.importing.c.c_statements import Statements
from sdt.importing.c.c_storage import read
from sdt.importing.c.c_types import CHAR, FILE, INT, TEXT, VOID, Type, Variable
from sdt.importing.c.c_values import Value, integer, quoted, string

_SHARED = {"yytext": "token_text", "yylval": "token_value", "yylineno": "lineno", "yyout": "output"}
LEX_VARIABLES = (*_SHARED, "yyleng", "yylloc")
_SWITCHES = {"BEGIN": "set_mode", "yy_push_state": "push_mode"}


class GrammarCode(Statements):
    def __init__(self, program: Globals, interface: Interface, parsed: Parsed, tree: Node) -> None:
        super().__init__(program, parsed, tree)
        self.interface = interface

    def special(self, node: Node) -> Value | None:
        if isinstance(node, c_ast.ID):
            return None if self._is_own(node.name) else self.special_name(node)
        if isinstance(node, c_ast.StructRef) and getattr(node.name, "name", None) == "yylval":
            return self.yylval(node.field.name) if self.interface.has_members else None
        if (
            getattr(node, "op", "") == "*"
            and getattr(getattr(node, "expr", None), "name", "") == "yylval"
        ):
            is_pointer = self.interface.value_type.is_address
            return None if is_pointer else self.yylval(None)  # as a reentrant scanner has it
        name = called(node)
        if name in ("sprintf", "strcpy") and node.args:
            self._declare_buffer(node.args.exprs[0])
        if name and (name == "yyerror" or not self._is_own(name)):
            return self.special_call(name, node.args.exprs if node.args else [])
        return None

    def _declare_buffer(self, node: Node) -> None:
        """Textbooks leave out the declaration of the string that they write a line in."""
        name = node.name if isinstance(node, c_ast.ID) else "yy"
        if not name.startswith("yy") and self.find(name) is None:
            own = Type("array", inner=CHAR)
            variable = self.program.variables[name] = Variable(
                self.program.new_name(name), own, is_global=True
            )
            self.program.statics[variable] = [f'{variable.name} = ""']
            self.program.assumed[f"{name} is not declared, and is taken for a string"] = (
                self.parsed.token(node).span
            )

    def _is_own(self, name: str) -> bool:
        found = self.find(name)
        return bool(found and found.is_defined)

    def special_name(self, node: Node) -> Value | None:
        match node.name:
            case "yytext":
                return self.yytext()
            case "yyleng":
                return self.yyleng()
            case "yylval" if not self.interface.has_members:
                return self.yylval(None)
            case "yylineno":
                return self.shared("yylineno", INT)
            case "yyout":
                return self.shared("yyout", FILE)
            case "ECHO":
                is_set = "yyout" in self.interface.shared
                file = self.shared("yyout", FILE) if is_set else CONSTANTS["stdout"]
                write(self, string("%s"), [self.yytext()], file)
                return NOTHING
            case "yyerrok" | "yyclearin":
                return Value(f"{node.name}()", VOID)
        if key := self.interface.token_called(node.name):
            return read(define_constant(self, node.name, integer(self.interface.numbers[key])))
        is_yaccs = node.name.startswith(("yy", "YY")) and node.name != UNREADABLE
        if is_yaccs or node.name in ("REJECT", "input", "unput"):
            raise NotConverted(node.name)
        return None

    def special_call(self, name: str, nodes: list[Node]) -> Value | None:
        if name in _SWITCHES and nodes:
            mode = getattr(nodes[0], "name", None) or getattr(nodes[0], "value", None)
            if mode not in self.interface.modes:
                raise NotConverted(f"{name} of a computed condition")
            return Value(f"{_SWITCHES[name]}({quoted(self.interface.modes[mode])})", VOID)
        if name in ("yy_pop_state", "yymore", "yyterminate"):
            return Value("pop_mode()" if name == "yy_pop_state" else f"{name}()", VOID)
        if name == "yyless" and nodes:
            return Value(f"yyless({self.value(nodes[0]).text})", VOID)
        if name == "yyerror" and self.interface.yyerror is None:
            values = arguments_of(self, [n for n in nodes if getattr(n, "op", "") != "&"])
            at = next((n for n, value in enumerate(values) if value.type.is_text), None)
            if at is None:
                return Value('error("syntax error")', VOID)
            is_format = "%" in (values[at].literal or "") and values[at + 1 :]
            message = formatted(values[at], values[at + 1 :]) if is_format else as_text(values[at])
            text = message.text if message.literal is None else quoted(message.literal.strip())
            return Value(f"error({text})", VOID)
        if name == "emitCode" and len(nodes) == 1:
            note = f"{name} is not defined, so sdt's emit stands in for it"
            self.program.assumed.setdefault(note, self.parsed.token(nodes[0]).span)
            return Value(f"emit({as_text(self.value(nodes[0])).text})", VOID)
        return None

    def shared(self, name: str, own: Type) -> Value:
        if name not in self.interface.shared:
            variable = Variable(
                self.program.new_name(_SHARED.get(name, name.replace("yylval.", "token_"))),
                own,
                is_global=True,
            )
            variable.is_match = name == "yytext"
            start = {"yytext": '""', "yylineno": "1", "yyout": "sys.stdout"}.get(name, own.zero())
            self.program.statics[variable] = [f"{variable.name} = {start}  # {name}"]
            self.interface.shared[name] = variable
        variable = self.interface.shared[name]
        self.used[variable] = None
        return replace(read(variable), type=own)

    def yytext(self) -> Value:
        return self.shared("yytext", TEXT)

    def yyleng(self) -> Value:
        return Value(f"len({self.yytext().text})", INT, is_natural=True)

    def yylval(self, tag: str | None) -> Value:
        own = self.interface.type_of(tag)
        if own.is_aggregate and tag:
            self.shared("yylval", INT)
            return self.shared(f"yylval.{tag}", own)
        return self.shared("yylval", own)


class Function(GrammarCode):
    result = VOID

    def definition(self, function: Variable, names: list[str]) -> list[str]:
        """`names` are those of the parameters, in C."""
        self.result = function.type.target
        parameters = function.type.parameters or ()
        for name, parameter in zip(names, parameters, strict=True):
            parameter.name = self.local_name(name)
            self.scopes[0][name] = parameter
            if parameter.is_boxed and not parameter.type.is_text:
                self.lines.append(f"{parameter.name} = [{parameter.name}]")
            elif parameter.type.is_text and name in flow.changed_in(self.tree):
                self.program.learn(parameter, "is_alias")
        texts = [each for each in parameters if each.type.is_text]
        if self.interface.yyerror is self.tree and texts:
            message = read(texts[0]).text
            self.lines.append(
                f"error({f'c_format({message}, *rest)' if function.type.takes_more else message})"
            )
        self.skip_comments_to(0)
        self.statements([self.tree], is_last=True)
        listed = [each.name for each in parameters] + ["*rest"] * function.type.takes_more
        return self.wrapped_up(f"{function.name}({', '.join(listed)})")

    def wrapped_up(self, head: str) -> list[str]:
        rebound = [f"nonlocal {', '.join(self.rebound)}"] if self.rebound else []
        return [f"def {head}:", *indented([*rebound, *self.lines])]

    def leave(self, node: Node, is_last: bool) -> None:
        if node is not None and self.result.kind != "void":
            self.lines.append(f"return {converted(self, self.value(node), self.result).text}")
            return
        if node is not None:
            self.effect(node)
        self.lines += [] if is_last else ["return"]
