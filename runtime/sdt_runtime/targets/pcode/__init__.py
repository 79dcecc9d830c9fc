"""Louden's symbolic P-code."""

from sdt_runtime.machine.description import TunedTarget

target = TunedTarget(
    "pcode",
    ".pcode",
    "Louden's symbolic P-code",
    emitter=f"{__name__}.pcode_emitter:PcodeEmitter",
    machine=f"{__name__}.pcode_machine:PcodeMachine",
)
target.borrowed_extensions = [".p"]  # both P-codes are passed around so
target.to_three_address = "sdt.backend.pcode.from_pcode:read"
target.code_generator = "sdt.backend.pcode.to_pcode:generate"
