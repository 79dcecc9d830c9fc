"""Three-address code, listed as text or as `(OP,result,a,b)`."""

from sdt_runtime.machine.description import TunedTarget


def _listed_by(emitter: str) -> TunedTarget:
    tac = TunedTarget(
        "tac",
        ".tac",
        "three-address code, as text or quadruples",
        emitter=f"{__name__}.tac_emitter:{emitter}",
        machine=f"{__name__}.tac_machine:TacMachine",
    )
    tac.to_three_address = f"{__name__}.tac_reader:read_tac"
    tac.has_flow_graph = True
    return tac


target = _listed_by("TacEmitter")
quads = _listed_by("QuadsEmitter")
