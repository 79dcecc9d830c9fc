"""The names that `%target` takes."""

from sdt_runtime.emission.emitter import Emitter

# Named rather than imported, so that a translator loads only the target that it has.
# Even importlib would add to its start-up.
TARGETS = {
    "tm": ("sdt_runtime.emission.tm", "TmEmitter"),
    "pcode": ("sdt_runtime.emission.pcode", "PcodeEmitter"),
    "pmachine": ("sdt_runtime.emission.pmachine", "PMachineEmitter"),
    "tac": ("sdt_runtime.emission.tac", "TacEmitter"),
    "quads": ("sdt_runtime.emission.tac", "QuadsEmitter"),
    "accumulator": ("sdt_runtime.emission.assembly", "AccumulatorEmitter"),
    "vm": ("sdt_runtime.emission.assembly", "VmEmitter"),
}


def emitter_for(target: str | None) -> type[Emitter]:
    if target is None:
        return Emitter
    module, name = TARGETS[target]
    emitter: type[Emitter] = getattr(__import__(module, fromlist=[name]), name)
    return emitter


def machine_for(target: str | None) -> str | None:
    return "tac" if target == "quads" else target
