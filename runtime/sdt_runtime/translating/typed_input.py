"""Input from a terminal: each line is translated as it is typed."""

import sys
from collections.abc import Iterator
from itertools import islice

from sdt_runtime.emission.emitter import Emitter
from sdt_runtime.text.console import Status, report
from sdt_runtime.text.diagnostics import TranslationError
from sdt_runtime.text.files import decode
from sdt_runtime.translating.failures import report_of
from sdt_runtime.translating.translation import Translation
from sdt_runtime.translating.translator import Translator

_NAME = "<stdin>"


def translate_typed(translator: Translator, encoding: str | None) -> Status:
    """Prints each message, and with no target each finished instruction, before it reads on."""
    session = _Session(encoding)
    try:
        result = translator.translate_lines(session.lines(), _NAME, watch=session.watch)
    except BrokenPipeError:
        raise
    except Exception as failure:
        said = report_of(failure)
        if said is None and not isinstance(failure, TranslationError):
            raise
        session.print_code()
        said = said or vars(failure)["_reported"]
        report(each for each in said if all(each is not shown for shown in session.shown))
        return Status.WRONG_INPUT
    report(result.warnings[len(session.shown) :])
    sys.stdout.writelines(
        line + "\n" for line in islice(result.code.lines(), session.printed, None)
    )
    return Status.DONE


class _Session:
    def __init__(self, encoding: str | None) -> None:
        self._encoding = encoding
        self.shown: list[object] = []  # of the diagnostics that the translation still holds
        self.printed = 0  # instructions

    def watch(self, translation: Translation) -> None:
        self._translation = translation

    def lines(self) -> Iterator[str]:
        while True:
            self.print_code()
            self._report()
            sys.stdout.flush()
            line = sys.stdin.buffer.readline()
            yield decode(line, _NAME, self._encoding).given
            if not line.endswith(b"\n"):
                return

    def print_code(self) -> None:
        code = self._translation.made_emitter
        for line in code.settled_lines(self.printed) if type(code) is Emitter else ():
            print(line)
            self.printed += 1

    def _report(self) -> None:
        diagnostics = self._translation.diagnostics
        report(diagnostics[len(self.shown) :])
        if not self._translation.owner.max_errors:  # one error is enough to fail in the end
            diagnostics[:] = [each for each in diagnostics if each.severity == "error"][:1]
        self.shown = [*diagnostics]
