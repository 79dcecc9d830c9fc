"""Three-address code that was made from another machine's."""

from collections.abc import Sequence

from sdt_runtime.machine.named.outline import Program
from sdt_runtime.targets.tac.quad import Quad


class Lifted(Program[Quad]):
    machine: str
    original: Sequence[str]  # that machine's instructions
    finals: set[int]  # the assignments whose value the original leaves behind
