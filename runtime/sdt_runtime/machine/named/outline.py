"""The structure of a program with named variables: its functions, labels and declarations."""

from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from typing import Generic, Protocol, TypeVar

from sdt_runtime.machine.named.declarations import Declaration, Measure, Scope, Shape
from sdt_runtime.text.diagnostics import Diagnostic, listed, suggestion
from sdt_runtime.text.listings import BadLine, LoadErrors
from sdt_runtime.text.source import Source


class Role(Enum):
    LABEL = auto()
    ENTRY = auto()
    DECLARATION = auto()
    JUMP = auto()
    BRANCH = auto()
    CALL = auto()
    RETURN = auto()
    OTHER = auto()


PASSIVE = (Role.LABEL, Role.ENTRY, Role.DECLARATION)  # these take no step


class Outlined(Protocol):
    @property
    def role(self) -> Role: ...

    @property
    def subject(self) -> object:
        """The label, the target, the function or the Declaration that the role calls for."""

    def mentions(self) -> Iterator[str | Measure]:
        """The variables and measures, other than temporaries."""


AnInstruction = TypeVar("AnInstruction", bound=Outlined)


class Function(Scope):
    """The main program is one too. It has no name, and what it declares is global."""

    def __init__(self, name: str, addresses: range) -> None:
        super().__init__()
        self.name = name
        self.addresses = addresses
        # Without `par`, the arguments go to these, in order.
        self.candidates: list[str] = []


class Program(Generic[AnInstruction]):
    """Raises TranslationError if the instructions do not fit together."""

    doubts: Sequence[Diagnostic] = ()  # warnings about how the file was read

    def __init__(
        self, listing: Source, instructions: Sequence[AnInstruction], lines: Sequence[int]
    ) -> None:
        self.listing = listing
        self.instructions = instructions
        self.lines = lines
        self.labels: dict[str, int] = {}
        self.functions: dict[str, Function] = {}
        self.main = Function("", range(len(instructions)))
        self.owners = [self.main] * (len(instructions) + 1)
        self._roles = [instruction.role for instruction in instructions]
        self._errors = LoadErrors(listing)
        self._for_each(self._define_label, Role.LABEL)
        self._find_functions()
        self._for_each(self._declare, Role.DECLARATION)
        self._for_each(self._check_jump, Role.JUMP, Role.BRANCH)
        self._for_each(self._check_call, Role.CALL)
        self._for_each(self._check_return, Role.RETURN)
        self._for_each(self._check_measures, Role.OTHER, Role.BRANCH, Role.RETURN)
        self._errors.stop_if_any()
        for function in self.functions.values():
            self._find_candidates(function)

    def target(self, at: int) -> int:
        subject = self.instructions[at].subject
        return subject if isinstance(subject, int) else self.labels.get(str(subject), -1)

    def shape(self, name: str, at: int) -> Shape | None:
        return self.owners[at].variables.get(name) or self.main.variables.get(name)

    def measure(self, measure: Measure, at: int) -> int:
        name, field = measure
        if field is None:
            return (self.shape(name, at) or Shape()).element
        fields = self.owners[at].records.get(name) or self.main.records.get(name)
        if fields is None:
            raise BadLine(f"the fields of {name} are not known; declare them: `rec {name} {field}`")
        if field not in fields:
            raise BadLine(f"{name} has no field {field}, only {listed(list(fields), 'and')}")
        return fields[field]

    @property
    def starts_in_main_function(self) -> bool:
        """A program that is nothing but functions starts in the one called `main`."""
        roles = zip(self._roles, self.owners, strict=False)
        return "main" in self.functions and all(
            role in PASSIVE for role, owner in roles if owner is self.main
        )

    def _for_each(self, handle: Callable[[int], None], *roles: Role) -> None:
        for at, role in enumerate(self._roles):
            if role in roles:
                try:
                    handle(at)
                except BadLine as bad:
                    self._errors.add_for_line(bad, self.lines[at])

    def _define_label(self, at: int) -> None:
        label = str(self.instructions[at].subject)
        if self.labels.setdefault(label, at) != at:
            raise BadLine(f"label {label} is already on line {self.lines[self.labels[label]]}")

    def _find_functions(self) -> None:
        entries = [at for at, role in enumerate(self._roles) if role is Role.ENTRY]
        for entry, limit in zip(entries, [*entries[1:], len(self._roles)], strict=False):
            name = str(self.instructions[entry].subject)
            if name in self.functions:
                self._errors.add_for_line(f"function {name} is defined twice", self.lines[entry])
            function = Function(name, range(entry, self._end(range(entry, limit))))
            self.functions[name] = function
            self.owners[entry : function.addresses.stop] = [function] * len(function.addresses)

    def _end(self, room: range) -> int:
        """Nothing marks a function's end, and the main program may follow it.

        So it goes to its last return, and on to any jump that its own code leads to.
        """
        roles = self._roles
        end = next((at + 1 for at in reversed(room) if roles[at] is Role.RETURN), room.stop)
        furthest = -1
        for at in room:
            if at >= end:
                if furthest < end:
                    break
                if roles[at] is Role.JUMP or (at <= furthest and roles[at] is Role.LABEL):
                    end = at + 1
            if roles[at] in (Role.JUMP, Role.BRANCH) and self.target(at) in room:
                furthest = max(furthest, self.target(at))
        return end

    def _declare(self, at: int) -> None:
        declaration = self.instructions[at].subject
        assert isinstance(declaration, Declaration)
        if declaration.directive == "par" and self.owners[at] is self.main:
            raise BadLine("par belongs in a function, after its entry")
        self.owners[at].declare(declaration)

    def _check_jump(self, at: int) -> None:
        subject, target = self.instructions[at].subject, self.target(at)
        if isinstance(subject, str) and target < 0:
            raise BadLine(f"there is no label {subject}{suggestion(subject, self.labels)}")
        if not 0 <= target <= len(self.instructions):
            raise BadLine(f"there is no instruction {target}; they are 0 to {len(self._roles) - 1}")
        source, goal = self.owners[at], self.owners[target]
        is_around = source is self.main and target == goal.addresses.start
        if source is not goal and not is_around and target != source.addresses.stop:
            where = (
                f"out of function {source.name}" if source.name else f"into function {goal.name}"
            )
            raise BadLine(f"this jumps {where}; only a call and a return may do that")

    def _check_call(self, at: int) -> None:
        name = str(self.instructions[at].subject)
        if name not in self.functions:
            raise BadLine(f"there is no function {name}{suggestion(name, self.functions)}")

    def _check_return(self, at: int) -> None:
        if self.owners[at] is self.main:
            raise BadLine("this return is in no function")

    def _check_measures(self, at: int) -> None:
        for mention in self.instructions[at].mentions():
            if isinstance(mention, Measure):
                self.measure(mention, at)

    def _find_candidates(self, function: Function) -> None:
        mentions = (each for at in function.addresses for each in self.instructions[at].mentions())
        function.candidates = [
            name
            for name in dict.fromkeys(mentions)
            if isinstance(name, str) and self.shape(name, function.addresses.start) is None
        ]
