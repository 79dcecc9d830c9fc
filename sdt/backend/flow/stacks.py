"""How much is on a stack before each instruction, found by following the jumps."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from sdt_runtime.machine.named.outline import AnInstruction, Function, Program, Role
from sdt_runtime.text.diagnostics import TranslationError, counted, diagnose


class Depth(NamedTuple):
    """`marks` has the height at which each open list of arguments begins."""

    height: int = 0
    marks: tuple[int, ...] = ()


def refusal(program: Program[AnInstruction], at: int, message: str) -> TranslationError:
    place = program.listing.line_place(program.lines[min(at, len(program.lines) - 1)])
    return TranslationError([diagnose("error", message, place)])


def successors(program: Program[AnInstruction], at: int) -> list[int]:
    """Within its function. The main program steps over the others."""
    owner, role = program.owners[at], program.instructions[at].role
    following = [] if role in (Role.JUMP, Role.RETURN) else [at + 1]
    if role in (Role.JUMP, Role.BRANCH):
        following.append(program.target(at))
    return [each for n in following if (each := landing(program, owner, n)) >= 0]


def landing(program: Program[AnInstruction], owner: Function, at: int) -> int:
    """The owner's first instruction from here on, or -1 at its end."""
    while owner is program.main and program.owners[at] is not owner:
        at = program.owners[at].addresses.stop
    return at if at in owner.addresses else -1


def follow(
    program: Program[AnInstruction], step: Callable[[int, Depth], Iterable[tuple[int, Depth]]]
) -> dict[int, Depth]:
    """`step` gives the instructions that follow one, each with its depth."""
    starts = (
        landing(program, f, f.addresses.start) for f in [program.main, *program.functions.values()]
    )
    depths = {at: Depth() for at in starts if at >= 0}
    pending = [*depths]
    while pending:
        at = pending.pop()
        for following, depth in step(at, depths[at]):
            if following not in depths:
                depths[following] = depth
                pending.append(following)
            elif depths[following] != depth:
                one, other = sorted([depths[following].height, depth.height])
                message = f"this is reached with {counted(one, 'value')} waiting and with {other}"
                if one == other:
                    message = "this is reached with different lists of arguments open"
                raise refusal(program, following, f"{message}, so it cannot be converted")
    return depths


def parameters_of(
    program: Program[AnInstruction], calls: Iterable[tuple[int, int]]
) -> dict[str, list[str]]:
    """For each function, from the address and the count of arguments of each call."""
    counts = {
        n: len(f.parameters) for n, f in program.functions.items() if f.parameters is not None
    }
    if program.starts_in_main_function:
        counts.setdefault("main", 0)
    for at, count in calls:
        name = str(program.instructions[at].subject)
        if counts.setdefault(name, count) != count:
            wanted = counted(counts[name], "argument")
            raise refusal(program, at, f"{name} takes {wanted}, and this call has {count}")
    parameters = {}
    for name, function in program.functions.items():
        names = function.candidates if function.parameters is None else function.parameters
        unused = [f"unused.{n}" for n in range(len(names) + 1, counts.get(name, 0) + 1)]
        parameters[name] = [*names, *unused][: counts.get(name, 0)]
    return parameters
