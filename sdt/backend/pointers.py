"""Which variables are used as arrays without being declared, by name or through a pointer."""

from collections import defaultdict
from collections.abc import Hashable

from sdt.backend.flow.routines import Routine, Unit
from sdt_runtime.targets.tac.quad import Operand, Quad, Ref

_MEMORY = ("any cell",)


def undeclared_arrays(unit: Unit) -> list[str]:
    """The names with no declaration that are indexed, or whose address may get an offset."""
    flow = _AddressFlow(unit)
    return [*dict.fromkeys(each.name for each in flow.given_offsets() if isinstance(each, Ref))]


class _AddressFlow:
    """Where each value may have come from. A place is a variable, a result, or all of memory."""

    def __init__(self, unit: Unit) -> None:
        self._unit = unit
        self._functions = {routine.name: routine for routine in unit.routines}
        self._sources: dict[Hashable, list[Hashable]] = defaultdict(list)
        self._offset: list[Hashable] = []
        for routine in unit.routines:
            for quad in routine.body:
                self._add(routine, quad)

    def _place(self, routine: Routine, operand: Operand) -> Hashable:
        if isinstance(operand, str):
            return (routine.name if routine.is_local(operand) else "", operand)
        if isinstance(operand, Ref) and not self._unit.shape(routine, operand.name):
            return operand
        return None

    def _add(self, routine: Routine, quad: Quad) -> None:
        op, result, args, subject = quad
        sources = self._sources
        places = [self._place(routine, each) for each in args]
        target = None if result is None else self._place(routine, result)
        for operand in args:
            if isinstance(operand, Ref):
                variable = self._place(routine, operand.name)
                sources[variable].append(_MEMORY)
                sources[_MEMORY].append(variable)
        if op in ("+", "-"):
            self._offset += places
        elif op in ("=[]", "[]="):
            self._offset.append(places[0])
        if op in ("=", "+", "-"):
            sources[target] += places
        elif op in ("=*", "=[]"):
            sources[target].append(_MEMORY)
        elif op in ("*=", "[]="):
            sources[_MEMORY].append(places[-1])
        elif op == "return":
            sources[routine.name] += places
        elif op == "invoke":
            function = self._functions[subject]
            for parameter, place in zip(function.parameters, places, strict=True):
                sources[self._place(function, parameter)].append(place)
            if target is not None:
                sources[target].append(subject)

    def given_offsets(self) -> list[Hashable]:
        found = [*dict.fromkeys(self._offset)]
        seen = set(found)
        for place in found:  # it grows meanwhile
            for source in self._sources.get(place, ()):
                if source not in seen:
                    seen.add(source)
                    found.append(source)
        return found
