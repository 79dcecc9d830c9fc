"""Three-address code, listed as text, as `(OP,result,a,b)` or in Nanjing's form."""

from sdt_runtime.machine.description import TunedTarget


def _listed_by(emitter: str, dialect: str | None = None) -> TunedTarget:
    tac = TunedTarget(
        "tac",
        ".tac",
        "three-address code, as text or quadruples",
        emitter=f"{__name__}.{emitter}",
        machine=f"{__name__}.tac_machine:TacMachine",
    )
    tac.dialects = ("result-first", "result-last", "triples", "nanjing")
    tac.dialect = dialect
    tac.machine_chooser = f"{__name__}.tac_dialects:machine_for"
    tac.borrowed_extensions = (".ir",)
    tac.to_three_address = f"{__name__}.tac_dialects:read_any"
    tac.has_flow_graph = True
    return tac


target = _listed_by("tac_emitter:TacEmitter")
quads = _listed_by("tac_emitter:QuadsEmitter")
nanjing = _listed_by("ir.ir_emitter:IrEmitter", "nanjing")
