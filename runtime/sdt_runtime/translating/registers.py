"""A machine's registers, handed out to the values of expressions."""

from collections.abc import Callable, Iterable
from heapq import heappop, heappush

from sdt_runtime.emission.operands import WITHOUT_REGISTER
from sdt_runtime.hints import Any

Transfer = Callable[[Any, int], object]


class Held:
    """A value that is in a register, or else in a slot of memory."""

    def __init__(self, register: Any) -> None:
        self._register = register
        self._slot: int | None = None

    @property
    def register(self) -> Any:
        if self._slot is not None:
            raise ValueError(
                "this value has been spilled; pass it to take() or release() before it is used"
            )
        return self._register

    def __repr__(self) -> str:
        # Not the register's name: a listing is printed later, when the value may have moved.
        return WITHOUT_REGISTER


class Registers:
    """Make one in `%init`. It suits values that are used once, as those of an expression are.

    `store(register, slot)` and `load(register, slot)` emit the code that moves a value to a slot
    of memory and back. Slots are numbered from 0, and `slots` says how many have been needed.
    """

    def __init__(self, names: Iterable[Any], store: Transfer, load: Transfer) -> None:
        self._names = [*names]
        if isinstance(names, str) or not self._names or len({*self._names}) < len(self._names):
            raise ValueError('Registers takes a list of different names, such as ["$t0", "$t1"]')
        self._store, self._load = store, load
        self._holders: dict[Any, Held] = {}  # by register, the oldest value first
        self._spilled: set[Held] = set()
        self._free_slots: list[int] = []
        self.slots = 0

    def take(self, *used: object) -> Held:
        """Release the operands that an instruction uses, and give a register for its result."""
        self.release(*used)
        result = Held(self._free_register(()))
        self._holders[result.register] = result
        return result

    def release(self, *operands: object) -> None:
        """Bring these into registers for one last use. Constants and the like are passed over."""
        values = [*dict.fromkeys(each for each in operands if isinstance(each, Held))]
        if len(values) > len(self._names):
            raise ValueError(
                f"{len(values)} values are needed at once, and the registers hold only"
                f" {len(self._names)}; release them one at a time"
            )
        for value in values:
            if value in self._spilled:
                self._bring_back(value, values)
            elif self._holders.get(value.register) is not value:
                raise ValueError("this value has already been released; each one is used once")
        for value in values:
            del self._holders[value.register]

    def spill(self) -> None:
        """Move every value that waits to memory, as before a call."""
        for value in [*self._holders.values()]:
            self._spill(value)

    def _free_register(self, needed: Iterable[Held]) -> Any:
        for name in self._names:
            if name not in self._holders:
                return name
        # In an expression, the oldest value is the last to be used.
        return self._spill(next(each for each in self._holders.values() if each not in needed))

    def _spill(self, value: Held) -> Any:
        register = value.register
        if not self._free_slots:
            self._free_slots.append(self.slots)
            self.slots += 1
        value._slot = heappop(self._free_slots)
        del self._holders[register]
        self._spilled.add(value)
        self._store(register, value._slot)
        return register

    def _bring_back(self, value: Held, needed: Iterable[Held]) -> None:
        register, slot = self._free_register(needed), value._slot
        assert slot is not None
        self._load(register, slot)
        heappush(self._free_slots, slot)
        self._spilled.remove(value)
        value._register, value._slot = register, None
        self._holders[register] = value
