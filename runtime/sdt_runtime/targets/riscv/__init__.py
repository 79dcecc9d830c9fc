"""RISC-V with 32-bit registers, as RARS and Venus run it."""

from sdt_runtime.machine.risc.risc_target import RiscTarget

target = RiscTarget(
    "riscv",
    ".s",
    "RV32IMFD, with the system calls of RARS or Venus",
    emitter=f"{__name__}.riscv_emitter:RiscvEmitter",
    machine=f"{__name__}.riscv_machine:RiscvMachine",
)
target.dialects = ("rars", "venus")
target.pointers = {"sp": "sp", "s0": "s0"}
target.code_generator = "sdt.backend.risc.to_riscv:generate"
