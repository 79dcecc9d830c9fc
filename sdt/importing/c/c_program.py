"""Converts all the C of a parser and its scanner.

How a variable is held in Python depends on all its uses. So the program is converted again and
again, until a pass learns nothing new.
"""

import re
from dataclasses import replace

from pycparser import c_ast

from sdt.generator.reading.problems import Span
from sdt.generator.reading.written import Action, WrittenGrammar
from sdt.importing.c import c_main
from sdt.importing.c.c_comments import kept_as_c
from sdt.importing.c.c_definitions import Definition, Definitions
from sdt.importing.c.c_files import CFiles, words
from sdt.importing.c.c_interface import read_interface
from sdt.importing.c.c_parsing import Parsed, called, names_in, walk
from sdt.importing.c.c_scopes import Globals
from sdt.importing.c.c_sections import Sections, arranged
from sdt.importing.c.c_tokens import Token, extent, tokens_of
from sdt.importing.c.c_types import INT, Variable
from sdt.importing.c.rule_actions import RuleAction
from sdt.importing.c.token_actions import ConvertedAction, TokenAction
from sdt.importing.lex_file import LexFile
from sdt.importing.notes import Notes
from sdt.importing.symbol_names import Names

_REPLACED = ("main", "yylex", "yywrap", "yyerror")  # sdt does the work of these
_PRINTS = ("printf", "puts", "putchar")
_VALUE_TYPE = re.compile(r"%define\s+api\.value\.type\s+\{(.*)\}", re.DOTALL)


class CProgram:
    def __init__(self, written: WrittenGrammar, lex: LexFile | None, names: Names) -> None:
        self._written = written
        self._lex = lex
        self._interface = read_interface(written, names)
        self._program = Globals()
        self._definitions = Definitions(self._program, self._interface)
        self._files = CFiles([written.source, *([lex.source] if lex else [])])
        self._rule_actions: dict[Span, Parsed] = {}
        self._token_actions: dict[Span, Parsed] = {}
        self._rule_code: dict[Span, list[str]] = {}
        self._token_code: dict[Span, ConvertedAction] = {}
        self._parse_parameters: list[str] = []
        self.declarations_read: list[Span] = []  # of the Yacc file's declarations for C
        self._read()
        self._declare()
        self._program.has_learnt = True
        while self._program.has_learnt:
            self._program.has_learnt = False
            self._convert()

    def rule_action(self, span: Span) -> list[str]:
        return self._rule_code[span]

    def token_action(self, span: Span) -> ConvertedAction:
        """For the action of any of the Lex file's rules."""
        return self._token_code.get(span) or ConvertedAction(None, [])

    def token_called(self, name: str) -> str | None:
        """Its key, unless it is the end of the input."""
        key = self._interface.token_called(name)
        return key if key and self._interface.numbers[key] else None

    def may_set_token(self, key: str, python: str) -> bool:
        return self._interface.spelling(key) in python or "give_token(" in python

    def defines_macro(self, name: str) -> bool:
        return name in self._files.preprocessor.macros

    @property
    def after_parsing(self) -> str:
        """A call to make once the whole input has been parsed, if there is one."""
        return self._interface.after_parsing.format(0)

    @property
    def at_end_of_input(self) -> list[str]:
        """Lex empties yytext there, which a rule's action can see."""
        text = self._interface.shared.get("yytext")
        return [f'{text.name} = ""'] if text and self._is_text_read_by_rules else []

    def _read(self) -> None:
        files, yacc, lex = self._files, self._written.yacc, self._lex
        assert yacc is not None
        first_rule = self._written.rules[0].name.span.start
        code = [span for span in yacc.c_declarations if span.text.startswith("%code")]
        early = [span for span in [*yacc.c_code, *code] if span.start < first_rule]
        files.read(
            sorted(
                early,
                key=lambda span: (not re.match(r"%code\s+(top|requires)", span.text), span.start),
            )
        )
        self.declarations_read += code
        if macro := files.preprocessor.macros.get("YYSTYPE"):
            self._define_value_type(macro.body, macro.name.span)
        for span in yacc.c_declarations:
            self._read_declaration(span)
        for rule in self._written.rules:
            for part in (part for alternative in rule.alternatives for part in alternative.parts):
                if isinstance(part.content, Action):
                    self._rule_actions[part.content.span] = files.action(part.content.span)
        files.read([span for span in [*yacc.c_code, *code] if span.start >= first_rule])
        if lex:
            self._interface.modes = {name: re.sub(r"\W", "_", name) for name in lex.modes}
            self._interface.modes["0"] = next(iter(lex.modes))
            self._interface.counts_lines = bool(
                re.search(r"(?m)^%option.*\syylineno", lex.source.text)
            )
            files.read(lex.c_code)
            for action in (rule.action for rule in lex.rules if rule.action):
                self._token_actions[action] = files.action(action, "YY_USER_ACTION")
        files.read_neighbours([*self._rule_actions.values(), *self._token_actions.values()])

    def _read_declaration(self, span: Span) -> None:
        if span.text.startswith("%union") and "{" in span.text:
            body = span.part(
                span.start + span.text.index("{"), span.start + span.text.rindex("}") + 1
            )
            tokens = [t for t in self._files.preprocessor.run(body) if t.text]
            # A member of a type that is not known must not spoil the others.
            members = [
                each
                for each in self._files.parser.declarations(tokens[1:-1])
                if each.tree is not None
            ]
            inner = [token for member in members for token in member.tokens]
            self._define_value_type(
                [*words("union {", span), *inner, *words("int yyunused; }", span)], span
            )
        elif match := _VALUE_TYPE.match(span.source.text, span.start, span.end):
            self._define_value_type(tokens_of(span.part(*match.span(1))), span)
        elif re.match(r"%define\s+api\.value\.type\s+union\b", span.text):
            tags = {tag: f"yy{n}" for n, tag in enumerate(self._interface.tags.values())}
            fields = " ".join(f"{tag} {name};" for tag, name in tags.items())
            self._define_value_type(words(f"union {{ {fields} }}", span), span)
            self._interface.member_names = {
                **tags,
                **{
                    self._interface.prefix + s: tags[tag] for s, tag in self._interface.tags.items()
                },
            }
        elif span.text.startswith(("%parse-param", "%param")):
            for match in re.finditer(r"\{([^{}]*?(\w+)[\s\[\]]*)\}", span.text):
                declaration = span.part(span.start + match.start(1), span.start + match.end(1))
                self._files.declare([*tokens_of(declaration), *words(";", span)])
                self._parse_parameters.append(match[2])
        elif not span.text.startswith(("%type", "%nterm", "%locations")):
            return
        self.declarations_read.append(span)

    def _define_value_type(self, tokens: list[Token], span: Span) -> None:
        self._files.declare([*words("typedef", span), *tokens, *words("YYSTYPE;", span)])

    def _declare(self) -> None:
        files, definitions = self._files, self._definitions
        for name, macro in files.preprocessor.constants.items():
            parsed = files.parser.expression(macro.body)
            if constant := definitions.constant(name, parsed):
                whole = [replace(macro.name, comments=macro.comments), *macro.body]
                definitions.comments[constant] = (Parsed(whole, None),)
        for parsed in files.declarations:
            definitions.declare(parsed)
        self._interface.value_type = self._program.types.get("YYSTYPE", INT)
        functions = [each.node for each in definitions.found.values() if each.is_function]
        self._interface.functions = {node.decl.name: node for node in functions}
        self._main = self._function("main")
        self._halves = (
            c_main.halves(self._main.node, self._parameter_names())
            if self._main
            else c_main.Halves()
        )
        if self._halves.after:
            uses_status = any(
                called(n) == "yyparse" for each in self._halves.after for n in walk(each)
            )
            name = self._program.new_name("after_parsing")
            self._interface.after_parsing = f"{name}({'{}' if uses_status else ''})"
        self._before_parsing = f"{self._program.new_name('before_parsing')}()"

    def _parameter_names(self) -> list[str]:
        """Second names for yyparse's parameters, which main's own variables cannot hide."""
        variables = self._program.variables
        known = [variables[name] for name in self._parse_parameters if name in variables]
        variables |= {f"yyparameter{number}": each for number, each in enumerate(known)}
        return [f"yyparameter{number}" for number in range(len(known))]

    def _function(self, name: str) -> Definition | None:
        found = self._definitions.found.get(self._program.variables.get(name) or Variable("", INT))
        return found if found and found.is_function else None

    def _convert(self) -> None:
        program, interface = self._program, self._interface
        used: list[Variable] = []
        for rule in self._written.rules:
            for alternative in rule.alternatives:
                for part in alternative.parts:
                    if isinstance(part.content, Action):
                        parsed = self._rule_actions[part.content.span]
                        action = RuleAction(program, interface, parsed, parsed.tree)
                        self._rule_code[part.content.span] = action.convert(rule, alternative, part)
                        used += action.used
        reached = self._definitions.reached(used)
        self._is_text_read_by_rules = interface.shared.get("yytext") in reached
        for span, parsed in self._token_actions.items():
            token_action = TokenAction(program, interface, parsed, parsed.tree)
            self._token_code[span] = token_action.convert()
            used += token_action.used
        used += self._convert_main()
        # All that the two files define is kept, and of their neighbours only what is needed.
        replaced = [self._function(name) for name in _REPLACED]
        for definition in self._definitions.found.values():
            is_own = definition.parsed.tokens[0].span.source not in self._files.neighbours
            if is_own and not any(definition is each for each in replaced):
                used.append(definition.variable)
        self._reached = self._definitions.reached(used)

    def _convert_main(self) -> list[Variable]:
        self._main_code: list[list[str]] = []
        if self._main is None:
            return []
        before, after = self._halves.before, self._halves.after
        main = c_main.Main(self._program, self._interface, self._main.parsed, self._main.node.body)
        if before:
            self._main_code.append(main.half(self._before_parsing, before, after))
        if after:
            self._main_code.append(
                main.half(self._interface.after_parsing.format("parse_status"), after, [])
            )
        self._main_code += [[self._before_parsing]] if before else []
        return list(main.used)

    def sections(self, actions: list[str]) -> Sections:
        """`actions` are the lines of the grammar so far, to see what they need."""
        kept = [each for each in self._definitions.found.values() if each.variable in self._reached]
        sections = arranged(self._definitions, kept, self._main_code, actions)
        for name in _REPLACED:
            function = self._function(name)
            if function and function.variable not in self._reached and name != "yywrap":
                span = extent([token for token in function.parsed.tokens if token.text])
                gap = ["", ""] if sections.epilogue else []
                sections.epilogue += [*gap, f"# sdt does the work of {name}:", *kept_as_c(span)]
        return sections

    def tokens_given(self, python: list[str]) -> list[str]:
        """The keys of those that this code may hand to `set_token`."""
        text, interface = "\n".join(python), self._interface
        return [key for key in interface.numbers if interface.spelling(key) in text]

    def finished(self, text: str) -> str:
        return self._interface.spelt(text)

    def add_notes(self, text: str, notes: Notes) -> None:
        """For the C that the grammar's text has ended up with."""
        for line, (span, cause) in self._program.left.items():
            if line in text:
                outcome = "left out" if f"# {line}" in text else "an error if it is reached"
                notes.add(f"not converted, and {outcome}: {cause}", span)
        for message, span in self._program.assumed.items():
            notes.add(message, span, "note")
        if self._main:
            span = self._main.parsed.tokens[0].span
            rest = "; what it does before and after yyparse is in %init" * bool(self._main_code)
            notes.add(f"main is left as a comment, since sdt reads the input{rest}", span, "note")
            # What an `if` does is usually about a file that could not be opened.
            for statement in self._halves.left_out:
                calls = [called(each) for each in walk(statement)]
                matters = any(name in _PRINTS or self._function(name) for name in calls)
                if matters and not isinstance(statement, c_ast.If):
                    place = self._main.parsed.statement(statement)
                    notes.add("left out, since it uses main's arguments or the input file", place)
            if self._halves.repeats:
                notes.add("main calls yyparse in a loop, and a translation parses once", span)
        for name, message in [
            ("yylex", "yylex is not converted: its tokens need patterns in its place"),
            ("yyerror", "sdt reports syntax errors itself, and does not call yyerror for them"),
        ]:
            if (function := self._function(name)) and (name == "yylex" or self._interface.yyerror):
                notes.add(message, function.parsed.tokens[0].span, "note")
        wrap = self._function("yywrap")
        if wrap and any(name.startswith(("yy", "unput")) for name in names_in(wrap.node)):
            notes.add(
                "yywrap is not converted; push_input() scans another file",
                wrap.parsed.tokens[0].span,
            )
