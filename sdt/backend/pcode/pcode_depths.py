"""How many values are on P-code's stack before each instruction."""

from collections import defaultdict
from collections.abc import Iterator

from sdt.backend.flow.stacks import Depth, follow, refusal, successors
from sdt_runtime.machine.named.outline import Program
from sdt_runtime.targets.pcode.pcode_reader import BINARY, UNARY, Instruction

# How many values an instruction takes from the stack, and how many it leaves.
EFFECTS = {
    **dict.fromkeys([*BINARY, "ixa", "stn"], (2, 1)),
    **dict.fromkeys([*UNARY, "ind", "abs", "sqr", "odd", "succ", "pred"], (1, 1)),
    **dict.fromkeys(["ldc", "lod", "lda", "input"], (0, 1)),
    **dict.fromkeys(["rdi", "wri", "output", "pop", "fjp", "tjp"], (1, 0)),
    "sto": (2, 0),
    "dup": (1, 2),
}


def operation(instruction: Instruction) -> str:
    return str(instruction.subject) if instruction.op == "csp" else instruction.op


class Depths:
    """The code after a call has to wait until a `ret` shows whether the function gives a value."""

    def __init__(self, program: Program[Instruction]) -> None:
        self._program = program
        self.gives_value: dict[str, bool] = {}
        self._waiting: dict[str, list[tuple[int, Depth]]] = defaultdict(list)
        self.depths = follow(program, self._step)

    def _step(self, at: int, depth: Depth) -> Iterator[tuple[int, Depth]]:
        program, (height, marks) = self._program, depth
        op = operation(program.instructions[at])
        taken, left = EFFECTS.get(op, (0, 0))
        if height < taken:
            raise refusal(program, at, f"too few operands: the stack holds {height} of {taken}")
        if op == "cup":
            if not marks or marks[-1] > height:
                raise refusal(program, at, "cup has no mst before its arguments")
            name = program.instructions[at].subject
            self._waiting[name].append((at, Depth(marks[-1], marks[:-1])))
            yield from self._resumed(name)
        elif op == "ret":
            name = program.owners[at].name
            if self.gives_value.setdefault(name, height > 0) != (height > 0):
                raise refusal(
                    program, at, f"{name} returns a value at one ret, and none at another"
                )
            yield from self._resumed(name)
        elif op != "stp":
            after = Depth(height - taken + left, (*marks, height) if op == "mst" else marks)
            yield from ((following, after) for following in successors(program, at))

    def _resumed(self, name: str) -> Iterator[tuple[int, Depth]]:
        if name not in self.gives_value:
            return
        for call, (height, marks) in self._waiting.pop(name, []):
            after = Depth(height + 1 if self.gives_value[name] else height, marks)
            yield from ((following, after) for following in successors(self._program, call))
