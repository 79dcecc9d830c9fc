"""Wilhelm and Maurer's P-machine."""

from sdt_runtime.machine.description import TunedTarget

target = TunedTarget(
    "pmachine",
    ".p",
    "Wilhelm and Maurer's P-machine",
    emitter=f"{__name__}.p_emitter:PMachineEmitter",
    machine=f"{__name__}.p_machine:PMachine",
)
target.dialects = ("book", "antwerp", "madrid")
target.pointers = {"SP": "SP", "MP": "MP"}
