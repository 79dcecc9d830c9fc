"""What a grammar has said through `debug_info`: scopes, variables, and where frames are."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sdt_runtime.symbols import Type
from sdt_runtime.translating.translation import Translation


@dataclass(eq=False)
class Function:
    name: str
    return_address: int | None
    dynamic_link: int | None
    static_link: int | None
    outer: "Function | None"
    registers: set[str] = field(default_factory=set)  # those that its frame is ever found by


@dataclass(eq=False)
class Scope:
    outer: "Scope | None"
    function: Function | None
    variables: "dict[str, Variable]" = field(default_factory=dict)

    def outwards(self) -> "Iterator[Scope]":
        scope: Scope | None = self
        while scope:
            yield scope
            scope = scope.outer


class Variable(NamedTuple):
    name: str
    offset: int | str
    register: str | None
    type: Any
    by_reference: bool
    scope: Scope

    @property
    def is_in_frame(self) -> bool:
        function = self.scope.function
        return function is not None and self.register in function.registers


class Context(NamedTuple):
    """What holds at one instruction."""

    scope: Scope
    register: str | None = None
    offset: int = 0
    is_prologue: bool = False

    @property
    def is_whole(self) -> bool:
        """False while a frame is being made or taken down."""
        function = self.scope.function
        return function is None or not function.registers or self.register is not None


class Recorder:
    """Takes the calls of `debug_info` during one translation."""

    def __init__(self) -> None:
        self.globals = Scope(None, None)
        self.variables: list[Variable] = []
        self.functions: list[Function] = []
        self._context = Context(self.globals)
        self._enclosing: list[Context] = []
        self._contexts: list[Context] = []  # by index, in the order of emission

    def watch(self, translation: Translation) -> None:
        translation.debug_recorder = self
        self._code = translation.code

    def contexts(self) -> dict[int, Context]:
        """By each instruction's index in the finished code."""
        arrangement = self._code.arrangement
        count = arrangement.length_before if arrangement else len(self._code.entries)
        contexts = self._contexts + [self._context] * (count - len(self._contexts))
        return dict(enumerate(arrangement.of_list(contexts) if arrangement else contexts))

    def _change_to(self, context: Context) -> None:
        self._contexts += [self._context] * (len(self._code.entries) - len(self._contexts))
        self._context = context

    def variable(
        self, name: str, offset: Any, register: Any, type: Any, by_reference: bool
    ) -> None:
        if not isinstance(name, str):
            raise TypeError(f"variable() takes the name first, as text, not {name!r}")
        if register is not None and not isinstance(offset, int):
            raise TypeError(f"variable() takes a number and then a register, not {offset!r} first")
        if not isinstance(offset, int | str):
            raise TypeError(f"variable() takes an address or a label for {name}, not {offset!r}")
        if not (type is None or isinstance(type, Type) or _is_function(type)):
            raise TypeError(f"type= takes a Type of sdt_runtime.symbols, not {type!r}")
        scope = self._context.scope
        variable = Variable(name, offset, _named(register), type, by_reference, scope)
        if scope.variables.get(name) != variable:
            scope.variables[name] = variable
            self.variables.append(variable)

    def begin_function(
        self,
        name: str,
        return_address: int | None,
        dynamic_link: int | None,
        static_link: int | None,
    ) -> None:
        for offset in return_address, dynamic_link, static_link:
            if not isinstance(offset, int | None):
                raise TypeError(f"begin_function() takes offsets in the frame, not {offset!r}")
        outer = self._context.scope
        function = Function(str(name), return_address, dynamic_link, static_link, outer.function)
        self.functions.append(function)
        self._enclosing.append(self._context)
        self._change_to(Context(Scope(outer, function), is_prologue=True))

    def frame_at(self, register: Any, offset: int) -> None:
        if not isinstance(offset, int):
            raise TypeError(f"frame_at() takes a register and then a number, not {offset!r}")
        scope, name = self._context.scope, _named(register)
        if scope.function and name is not None:
            scope.function.registers.add(name)
        self._change_to(Context(scope, name, offset))

    def begin_scope(self) -> None:
        outer = self._context.scope
        self._enclosing.append(self._context)
        self._change_to(self._context._replace(scope=Scope(outer, outer.function)))

    def end_scope(self) -> None:
        if not self._enclosing:
            raise ValueError("end_scope() has no begin_scope() or begin_function() before it")
        outer = self._enclosing.pop()
        is_block = outer.scope.function is self._context.scope.function
        self._change_to(self._context._replace(scope=outer.scope) if is_block else outer)


def _named(register: Any) -> str | None:
    return None if register is None else str(register)


def _is_function(candidate: Any) -> bool:
    return callable(candidate) and not isinstance(candidate, type)
