"""Louden's Tiny Machine."""

from typing import TYPE_CHECKING

from sdt_runtime.machine.description import TunedTarget, imported

if TYPE_CHECKING:
    from sdt_runtime.machine.core import CoreMachine
    from sdt_runtime.machine.view import View


class _Tm(TunedTarget):
    def view(self, machine: "CoreMachine") -> "View":
        view: View = imported(f"{__name__}.louden_view:LoudenView")(machine)
        return view


target = _Tm(
    "tm",
    ".tm",
    "Louden's Tiny Machine",
    emitter=f"{__name__}.tm_emitter:TmEmitter",
    machine=f"{__name__}.tm_machine:TinyMachine",
)
target.pointers = {"4": "r4", "6": "r6"}
target.code_generator = "sdt.backend.tm.to_tm:generate"
