"""Finds a source program's calls in progress, from the machine's registers and memory."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sdt.tools.debugging.recorded_scopes import Context, Function, Scope, Variable
from sdt_runtime.machine.core import CoreMachine


class Activation(NamedTuple):
    """A function's call, or the main program. `at` is the instruction that it has reached."""

    at: int
    scope: Scope
    frame: int | None

    def sees(self, variable: Variable) -> bool:
        """Whether the variable is one of its own, and in scope."""
        is_own = variable.scope.function is self.scope.function
        return is_own and variable.scope in self.scope.outwards()


class CallStack:
    def __init__(
        self, machine: CoreMachine, contexts: Sequence[Context | None], outermost: Scope
    ) -> None:
        """There is a context for each line of the listing."""
        self.machine = machine
        self._contexts = contexts
        self._outside = Context(outermost)

    def context_at(self, address: int) -> Context:
        line = self.machine.line_of(address) or 0
        return (0 < line <= len(self._contexts) and self._contexts[line - 1]) or self._outside

    def standing(self) -> int:
        """The next instruction, or the one that has halted or faulted."""
        machine = self.machine
        return machine.last if machine.ending else machine.pc

    def innermost(self, at: int) -> Activation:
        context = self.context_at(at)
        if context.scope.function is None or context.register is None:
            return Activation(at, context.scope, None)
        frame = self.machine.register_value(context.register) + context.offset
        return Activation(at, context.scope, frame)

    def activations(self, at: int) -> Iterator[Activation]:
        """Innermost first. It ends early where a frame does not lead to its caller."""
        activation: Activation | None = self.innermost(at)
        seen = set()
        while activation and activation not in seen:
            yield activation
            seen.add(activation)
            activation = self._caller_of(activation)

    def _caller_of(self, callee: Activation) -> Activation | None:
        function, machine = callee.scope.function, self.machine
        if function is None or callee.frame is None or function.return_address is None:
            return None
        try:
            call = machine.call_before(machine.number_in(callee.frame + function.return_address))
            if not 0 <= call < machine.code_size:
                return None
            context = self.context_at(call)
            if context.scope.function is None:
                return Activation(call, context.scope, None)
            register = callee.frame
            if function.dynamic_link is not None:
                register = machine.number_in(callee.frame + function.dynamic_link)
        except LookupError:
            return None
        return Activation(call, context.scope, register + context.offset)

    def is_displaced(self, variable: Variable, at: int) -> bool:
        """Whether it lives in a register, which holds something else at this instruction."""
        where = variable.offset
        is_in_register = isinstance(where, str) and self.machine.address_of_label(where) is None
        return is_in_register and variable.scope not in self.context_at(at).scope.outwards()

    def frame_for(self, variable: Variable, at: int) -> int | None:
        """The frame that holds it: by static links if they lead there, else the latest call's."""
        owner, innermost = variable.scope.function, self.innermost(at)
        if variable.scope in innermost.scope.outwards():
            frame = self._by_static_links(innermost.scope.function, innermost.frame, owner)
            if frame is not None:
                return frame
        return next((each.frame for each in self.activations(at) if each.sees(variable)), None)

    def _by_static_links(
        self, function: Function | None, frame: int | None, owner: Function | None
    ) -> int | None:
        while function is not owner:
            if function is None or frame is None or function.static_link is None:
                return None
            frame = self.machine.number_in(frame + function.static_link)
            function = function.outer
        return frame
