"""What it takes to define a machine: see docs/targets.md."""

from sdt_runtime.machine.definition import Label, Machine
from sdt_runtime.machine.description import Target
from sdt_runtime.machine.outcomes import Fault

__all__ = ["Fault", "Label", "Machine", "Target"]
