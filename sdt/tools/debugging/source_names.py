"""A source program's variables, by the names that a user types: `n`, `a[i].x`, `gcd::u`."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Final, NamedTuple

from sdt.tools.debugging.call_stack import Activation, CallStack
from sdt.tools.debugging.recorded_scopes import Context, Recorder, Variable
from sdt.tools.debugging.stored_values import Stored, spelling
from sdt_runtime.machine.core import CoreMachine
from sdt_runtime.machine.state import Frame
from sdt_runtime.text.diagnostics import listed, suggestion
from sdt_runtime.words import parse_word

_NAME = r"[^][\s.,^↑*:>-]+"
_START = re.compile(rf"(\**)(?:({_NAME})::)?({_NAME})")
_SELECTOR = re.compile(rf"\[([^][]+)\]|(\.|->)({_NAME})|[\^↑]")
_SCALARS_IN_A_LIST = 12
_FOLLOW: Final = None


class Path(NamedTuple):
    """Each selector is a subscript, a field's name, or None to follow a pointer."""

    variable: Variable
    selectors: list[int | str | None]

    def stored(self, machine: CoreMachine, frame: int | None) -> Stored:
        return self._select(Stored.of(machine, self.variable, frame))

    def imagined(self, machine: CoreMachine) -> Stored | None:
        """With the right type and no address. None if only a run can tell the type."""
        name, type = self.variable.name, self.variable.type
        return None if callable(type) else self._select(Stored(machine, name, None, type))

    def _select(self, value: Stored) -> Stored:
        for selector in self.selectors:
            if selector is _FOLLOW:
                value = value.target()
            elif isinstance(selector, int):
                value = value.element(selector)
            else:
                value = value.field(selector)
        return value


class SourceNames:
    """Its methods raise LookupError, with the reason."""

    def __init__(
        self, machine: CoreMachine, recorded: Recorder, contexts: Sequence[Context | None]
    ) -> None:
        self.machine = machine
        self.stack = CallStack(machine, contexts, recorded.globals)
        self._recorded = recorded
        self.has_source = bool(contexts)

    def __bool__(self) -> bool:
        return bool(self._recorded.variables or self._recorded.functions)

    def path(self, text: str) -> Path | None:
        """None if the text is an address, or a name that only the machine has."""
        start = _START.match(text)
        has_variables = self or (self.has_source and not self.machine.has_names())
        if not start or parse_word(text) is not None or not has_variables:
            return None
        stars, function, name = start.groups()
        if (variable := self._variable(function, name)) is None:
            self._refuse_unless_a_cell(text, name, function)
            return None
        selectors: list[int | str | None] = []
        at = start.end()
        while selector := _SELECTOR.match(text, at):
            subscripts, dot, field = selector.groups()
            if subscripts:
                selectors += map(self._subscript, subscripts.split(","))
            else:
                selectors += [field] if dot == "." else [_FOLLOW, field] if dot else [_FOLLOW]
            at = selector.end()
        if at < len(text):
            raise LookupError(f"cannot read {text}; write a name, a[2], a[i], r.x, p^ or p->x")
        return Path(variable, selectors + [_FOLLOW] * len(stars))

    def _refuse_unless_a_cell(self, text: str, name: str, function: str | None) -> None:
        try:
            self.machine.cell_text(text)
        except LookupError:
            near = suggestion(name, {each.name for each in self._recorded.variables})
            near = near or "; f shows those in scope"
            if not self:
                near = "; the grammar does not say where its variables are, with debug_info"
            within = f" in {function}" if function else ""
            raise LookupError(f"there is no variable {name}{within}{near}") from None

    def _subscript(self, text: str) -> int:
        if (number := parse_word(text)) is not None:
            return number
        if re.fullmatch(r"'.'", text):
            return ord(text[1])
        if (path := self.path(text)) is None:
            raise LookupError(f"a subscript is a number or a variable, not {text}")
        return self.stored(path).integer()

    def _variable(self, function: str | None, name: str) -> Variable | None:
        """The one in scope, or else the only one of that name."""
        at = self.stack.standing()
        if function is None:
            scopes = [*self.stack.context_at(at).scope.outwards()]
            for is_exact in True, False:
                for scope in scopes:
                    if (found := spelling(name, scope.variables)) and is_exact == (found == name):
                        return scope.variables[found]
        alike = [
            each
            for each in self._recorded.variables
            if each.name.lower() == name.lower()
            and (function is None or _owner(each).lower() == function.lower())
        ]
        alike = [each for each in alike if each.name == name] or alike
        if len(owners := dict.fromkeys(map(_owner, alike))) > 1:
            choices = listed([f"{owner}::{name}" for owner in owners])
            raise LookupError(f"there is no {name} in scope here; write {choices}")
        for activation in self.stack.activations(at) if alike[1:] else ():
            if in_scope := [each for each in alike if activation.sees(each)]:
                return in_scope[-1]
        return alike[0] if alike else None

    def stored(self, path: Path) -> Stored:
        variable, frame = path.variable, None
        if self.stack.is_displaced(variable, self.stack.standing()):
            raise LookupError(f"the register of {variable.name} holds it only while it is in scope")
        if variable.is_in_frame:
            frame = self.stack.frame_for(variable, self.stack.standing())
            if frame is None:
                name, owner = variable.name, _owner(variable)
                raise LookupError(f"the {name} of {owner} is not in scope in any call in progress")
        return path.stored(self.machine, frame)

    def frames(self) -> Iterator[Frame]:
        activations = self.stack.activations(self.stack.standing())
        has_main = any(each.name == "main" for each in self._recorded.functions)
        outermost = "the globals" if has_main else "the main program"
        innermost = next(activations)
        callee: Activation | None = innermost
        while callee and (function := callee.scope.function):
            caller = next(activations, None)
            is_called = caller and (caller.scope.function or not has_main)
            call = caller.at if caller and is_called else None
            yield Frame(function.name, call, partial(self._texts, callee, callee is innermost))
            callee = caller
        main = callee or Activation(0, self._recorded.globals, None)
        if not has_main or main.scope.variables or main is innermost:
            yield Frame(outermost, None, partial(self._texts, main, True))

    def _texts(self, activation: Activation, has_registers: bool) -> dict[str, str]:
        function, texts = activation.scope.function, {}
        scopes = [each for each in activation.scope.outwards() if each.function is function]
        for variable in [each for scope in scopes[::-1] for each in scope.variables.values()]:
            try:
                if variable.is_in_frame and activation.frame is None:
                    raise LookupError("its frame is not whole")
                value = Stored.of(self.machine, variable, activation.frame)
                if isinstance(value.address, str) and not has_registers:
                    raise LookupError("in a register")
                text = value.text(_SCALARS_IN_A_LIST)
            except LookupError as reason:
                text = f"({reason.args[0]})"
            texts[variable.name] = text
        width = max(map(len, texts), default=0)
        return {name.rjust(width): text for name, text in texts.items()}


def _owner(variable: Variable) -> str:
    return variable.scope.function.name if variable.scope.function else "the main program"
