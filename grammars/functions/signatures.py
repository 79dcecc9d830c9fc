# Each function's parameters: whether the code has to name them, and whether its calls fit.
from sdt_runtime import Place, emit, warning


class Signatures:
    def __init__(self) -> None:
        self.used: dict[str, None] = {}  # the names in the latest body, by their first use
        self.counts: dict[str, int] = {}
        self.calls: list[tuple[str, int, Place]] = []

    def use(self, name: str) -> None:
        self.used[name] = None

    def declare(self, function: str, parameters: list[str]) -> None:
        self.counts[function] = len(parameters)
        if any(name != wanted for name, wanted in zip(self.used, parameters, strict=False)):
            emit("par", *parameters)

    def note_call(self, function: str, arguments: int, at: Place) -> None:
        self.calls.append((function, arguments, at))

    def check_calls(self) -> None:
        """At the end, since a function may be called before it is defined."""
        for function, found, at in self.calls:
            if (wanted := self.counts.get(function, found)) != found:
                warning(f"{function} takes {wanted} argument{'s' * (wanted != 1)}, not {found}", at)
