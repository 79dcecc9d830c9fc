"""The listing of emitted code, which a machine loads without that being printed and read."""

from sdt_runtime.hints import Any
from sdt_runtime.lazy import lazy
from sdt_runtime.text.source import Source


class CodeListing(Source):
    """The text is made only if something asks for it, as the report of a fault does.

    `code` is for the very target that loads it. It has a line for each instruction.
    """

    def __init__(self, code: Any, name: str) -> None:
        super().__init__("", name)
        del self.text, self.given, self.lines
        self.code = code

    @lazy
    def text(self) -> str:  # type: ignore[override]
        return str(self.code)

    @lazy
    def given(self) -> str:  # type: ignore[override]
        return self.text

    @lazy
    def lines(self) -> str:  # type: ignore[override]
        return self.text
