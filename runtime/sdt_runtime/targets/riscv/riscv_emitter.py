"""`%target riscv`."""

from sdt_runtime.machine.risc.risc_emitter import RiscEmitter, RiscNotation
from sdt_runtime.targets.riscv.riscv_architecture import RARS


class _RiscvNotation(RiscNotation):
    architecture = RARS


class RiscvEmitter(RiscEmitter):
    notation = _RiscvNotation()
