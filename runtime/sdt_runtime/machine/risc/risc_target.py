"""The target of a RISC machine."""

from typing import TYPE_CHECKING

from sdt_runtime.machine.description import TunedTarget, imported

if TYPE_CHECKING:
    from sdt_runtime.machine.core import CoreMachine
    from sdt_runtime.machine.view import View


class RiscTarget(TunedTarget):
    borrowed_extensions = (".s", ".asm")
    has_calling_convention = True

    def view(self, machine: "CoreMachine") -> "View":
        view: View = imported("sdt_runtime.machine.risc.risc_view:RiscView")(machine)
        return view
