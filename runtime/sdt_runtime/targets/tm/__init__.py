"""Louden's Tiny Machine, and the extended one of the University of Idaho."""

from typing import TYPE_CHECKING

from sdt_runtime.machine.description import TunedTarget, imported

if TYPE_CHECKING:
    from sdt_runtime.machine.core import CoreMachine
    from sdt_runtime.machine.view import View


class _Tm(TunedTarget):
    dialects = ("louden", "idaho", "idaho-3.4")
    machine_chooser = f"{__name__}.tm_dialects:machine_for"

    def view(self, machine: "CoreMachine") -> "View":
        view: View = imported(f"{__name__}.louden_view:view_of")(machine)
        return view


def _listed_by(emitter: str) -> _Tm:
    return _Tm(
        "tm",
        ".tm",
        "Louden's Tiny Machine",
        emitter=f"{__name__}.{emitter}",
        machine=f"{__name__}.tm_machine:TinyMachine",
    )


target = _listed_by("tm_emitter:TmEmitter")
target.pointers = {"4": "r4", "6": "r6"}
target.code_generator = "sdt.backend.tm.to_tm:generate"

idaho = _listed_by("idaho_emitter:IdahoEmitter")
idaho.dialect = "idaho"
idaho.pointers = {"0": "r0", "1": "r1"}
