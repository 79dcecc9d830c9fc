"""`%target accumulator` and `%target vm`"""

from collections.abc import Iterator

from sdt_runtime.machine.line_emitter import LineCode, LineEmitter
from sdt_runtime.machine.named.assembly_reader import ACCUMULATOR, VM


class AccumulatorCode(LineCode):
    target = "accumulator"

    def lines(self) -> Iterator[str]:
        return (f"{number:4}  {line}" for number, line in enumerate(super().lines()))


class AccumulatorEmitter(LineEmitter):
    code_class = AccumulatorCode
    reader = staticmethod(ACCUMULATOR.read_line)


class VmCode(LineCode):
    target = "vm"


class VmEmitter(LineEmitter):
    code_class = VmCode
    reader = staticmethod(VM.read_line)
