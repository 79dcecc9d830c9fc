"""The least that Python needs: sdt's scan, and the same calls of the helpers, with no parser."""

from collections import deque
from collections.abc import Callable, Sequence
from types import ModuleType

from sdt_runtime.emission.emitter import Emitter
from sdt_runtime.parsing.chunked import ChunkedScanner
from sdt_runtime.text.source import Source
from sdt_runtime.translating.translator import translator_of


def without_a_parser(
    module: ModuleType, code: Sequence[tuple[str, ...]]
) -> Callable[[str], object]:
    translator = translator_of(module)
    lexicon, quads = translator.lexicon, [*map(tuple, code)]

    def translate(text: str) -> object:
        scanner = ChunkedScanner(lexicon, translator.tables, Source(text, "text"))
        deque(scanner.tokens(), maxlen=0)
        emitter = Emitter(site=lambda: None)
        put, newtemp, genLabel = emitter.entries.append, emitter.newtemp, emitter.genLabel
        for op, first, second, result in quads:
            if result != "_":
                put((op, first, second, newtemp()))
            else:
                put((op, genLabel() if op == "lab" else first, second, result))
        return emitter

    return translate
