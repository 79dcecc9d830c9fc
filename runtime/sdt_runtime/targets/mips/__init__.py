"""MIPS32, as SPIM runs it."""

from sdt_runtime.machine.risc.risc_target import RiscTarget

target = RiscTarget(
    "mips",
    ".s",
    "MIPS32, as SPIM runs it",
    emitter=f"{__name__}.mips_emitter:MipsEmitter",
    machine=f"{__name__}.mips_machine:MipsMachine",
)
target.weaker_sign = f"{__name__}.mips_machine:names_registers"
target.pointers = {"$sp": "$sp", "$fp": "$fp"}
target.code_generator = "sdt.backend.risc.to_mips:generate"
