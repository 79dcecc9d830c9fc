"""The commonest endless loop: a function makes a call, and then returns to just behind that."""

from sdt_runtime.machine.reports import position
from sdt_runtime.machine.risc.meanings import Assign, Jump, parts_of
from sdt_runtime.machine.risc.risc_state import RiscState
from sdt_runtime.machine.risc.slots import GENERAL


def lost_return(machine: RiscState) -> str | None:
    """A hint, if the machine stands on a way from its return address to a return."""
    link, start = machine.return_address, machine.architecture.text_start
    first = (machine.general[link] - start) // 4
    if not 0 < first < machine.code_size or not machine.line_of(first - 1):
        return None
    reached, pending, returns = set[int](), [first], False
    while pending:
        if (index := pending.pop()) in reached or not 0 <= index < machine.code_size:
            continue
        reached.add(index)
        operation = machine.image.operations[index]
        effects = machine.meanings[operation.form]
        parts = [*parts_of(effects)]
        jumps = [part for part in parts if isinstance(part, Jump)]
        changed = [x.place for x in parts if isinstance(x, Assign)] + [x.link for x in jumps]
        if (link, "general") in machine.registers_in(index, changed):
            continue
        returns |= (link, "general") in machine.registers_in(index, [x.base for x in jumps])
        if jumps:
            numbers = (value for value in operation.values.values() if isinstance(value, int))
            pending += ((address - start) // 4 for address in numbers)
        if not any(isinstance(effect, Jump) for effect in effects):
            pending.append(index + 1)
    if not returns or machine.pc not in reached:
        return None
    name = machine.register_name(GENERAL, link)
    return (
        f"{name} still leads back to the call at {position(machine, first - 1)};"
        f" a function that makes a call has to save {name}, and restore it before it returns"
    )
