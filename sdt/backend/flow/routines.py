"""The normal form that the optimiser and the back ends work on.

Every jump goes to a label, and every size is a number. A call is one instruction, `invoke`, with
its arguments as operands. Each function has its own list of instructions. Where the program
leaves a value, the instruction `final t` follows the assignment to t, so that t has a use.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, count

from sdt_runtime.machine.named.declarations import DIRECTIVES, Declaration, Shape
from sdt_runtime.targets.tac.names import is_temporary
from sdt_runtime.targets.tac.quad import Quad, Ref


class FreshNames:
    """Names that are not in the code as it is now."""

    def __init__(self, quads: Sequence[Quad]) -> None:
        declared = (n for quad in quads if quad.op in DIRECTIVES for n in quad.subject.names)
        used = (n for quad in quads for n in quad.names())
        temporaries = filter(is_temporary, chain(declared, used))
        labels = (quad.subject for quad in quads if quad.op == "label")
        self.temporary = _numbered("t", temporaries).__next__
        self.label = _numbered("L", labels).__next__


def _numbered(letter: str, taken: Iterable[str]) -> Iterator[str]:
    known = set(taken)
    return (name for n in count(1) if (name := f"{letter}{n}") not in known)


@dataclass
class Routine:
    """The main program has no name, and its variables are the global ones."""

    name: str
    parameters: list[str] = field(default_factory=list)
    variables: dict[str, Shape] = field(default_factory=dict)  # with the parameters
    body: list[Quad] = field(default_factory=list)

    def is_local(self, name: str) -> bool:
        return is_temporary(name) or (bool(self.name) and name in self.variables)

    def declarations(self) -> Iterator[Declaration]:
        if self.name:
            yield Declaration("par", tuple(self.parameters))
        others = {n: shape for n, shape in self.variables.items() if n not in self.parameters}
        if scalars := tuple(name for name, shape in others.items() if shape == Shape()):
            yield Declaration("var", scalars)
        for name, shape in others.items():
            if shape != Shape():
                sizes = shape if shape.element > 1 else shape[:1]
                yield Declaration("var", (name, *map(str, sizes)))


@dataclass
class Unit:
    """A whole program. The first routine is the main one."""

    routines: list[Routine]
    fresh: FreshNames

    @property
    def main(self) -> Routine:
        return self.routines[0]

    def shape(self, routine: Routine, name: str) -> Shape | None:
        return routine.variables.get(name) or self.main.variables.get(name)

    def renew_fresh_names(self) -> None:
        """For after a renaming, which may have taken names that were fresh."""
        self.fresh = FreshNames([*self.quads()])

    def keep_main_program(self) -> None:
        """A listing with nothing outside its functions would start in the one called `main`."""
        is_empty = all(quad.op in ("label", "final") for quad in self.main.body)
        if is_empty and any(routine.name == "main" for routine in self.routines):
            self.main.body.append(Quad("halt"))

    def quads(self) -> Iterator[Quad]:
        """As ordinary three-address code again."""
        for routine in self.routines:
            if routine.name:
                yield Quad("entry", subject=routine.name)
            yield from (Quad(each.directive, subject=each) for each in routine.declarations())
            yield from plain(routine.body)
            # Nothing else marks where a function ends.
            if routine.name and (not routine.body or routine.body[-1].op != "return"):
                yield Quad("return")


def plain(body: Iterable[Quad]) -> Iterator[Quad]:
    just_set = None
    for quad in body:
        if quad.op == "final":
            if quad.args[0] == just_set:
                continue
            quad = Quad("=", str(quad.args[0]), quad.args)  # it has to be set last
        elif quad.op == "invoke":
            yield from (Quad("param", None, (each,)) for each in quad.args)
            quad = Quad("call", quad.result, (len(quad.args),), quad.subject)
        just_set = quad.result
        yield quad


def addresses_taken(body: Iterable[Quad]) -> set[str]:
    return {each.name for quad in body for each in quad.args if type(each) is Ref}


def shown(quad: Quad) -> str:
    """On one line, for a comment."""
    if quad.op == "final":
        return f"the program's value is {quad.args[0]}"
    if quad.op == "real":
        return f"{quad.result} = {quad.args[0]} as a real"
    if quad.op == "invoke":
        call = f"call {quad.subject}({', '.join(map(str, quad.args))})"
        return call if quad.result is None else f"{quad.result} = {call}"
    return str(quad)
