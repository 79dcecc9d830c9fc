"""`%target mips`."""

from sdt_runtime.machine.risc.risc_emitter import RiscEmitter, RiscNotation
from sdt_runtime.targets.mips.mips_architecture import MIPS


class _MipsNotation(RiscNotation):
    architecture = MIPS


class MipsEmitter(RiscEmitter):
    notation = _MipsNotation()
