"""The names that `%target` takes."""

from sdt_runtime.emission.emitter import Emitter

# Named rather than imported, so that a translator loads only the target that it has.
# Even importlib would add to its start-up.
TARGETS = {
    "tm": ("sdt_runtime.targets.tm.tm_emitter", "TmEmitter"),
    "pcode": ("sdt_runtime.targets.pcode.pcode_emitter", "PcodeEmitter"),
    "pmachine": ("sdt_runtime.targets.pmachine.p_emitter", "PMachineEmitter"),
    "tac": ("sdt_runtime.targets.tac.tac_emitter", "TacEmitter"),
    "quads": ("sdt_runtime.targets.tac.tac_emitter", "QuadsEmitter"),
    "accumulator": ("sdt_runtime.targets.assembly_emitters", "AccumulatorEmitter"),
    "vm": ("sdt_runtime.targets.assembly_emitters", "VmEmitter"),
}


def emitter_for(target: str | None) -> type[Emitter]:
    if target is None:
        return Emitter
    module, name = TARGETS[target]
    emitter: type[Emitter] = getattr(__import__(module, fromlist=[name]), name)
    return emitter


def machine_for(target: str | None) -> str | None:
    return "tac" if target == "quads" else target
