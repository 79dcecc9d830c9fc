"""An exception in the grammar's own code, told at its line in the grammar."""

from types import CodeType, TracebackType

from sdt_runtime.text.diagnostics import Diagnostic
from sdt_runtime.text.source import Place, diagnose
from sdt_runtime.translating.origins import Origins

_REPORT = "_sdt_report"


def explain(
    failure: BaseException, origins: Origins, at: Place | None, earlier: list[Diagnostic]
) -> None:
    """Add both places to the exception as a note, and keep a report for the command line."""
    frames = _frames(failure.__traceback__)
    in_grammar = origins.of_frames(frames)
    if not in_grammar:
        return  # it came from the caller's own scanner
    details = []
    innermost = frames[0][0]
    if innermost.co_filename != origins.module_file and "sdt_runtime" not in innermost.co_filename:
        details.append(f"raised in {innermost.co_qualname}() of {innermost.co_filename}")
    report = [*earlier, origins.error(_summary(failure), in_grammar, *details)]
    note = "in the grammar at {}:{}".format(*in_grammar[0])
    if at is not None:
        report.append(diagnose("note", "while translating this", at))
        note += f", while translating {at}"
    failure.add_note(note)
    vars(failure)[_REPORT] = report


def report_of(failure: BaseException) -> list[Diagnostic] | None:
    """What to print for an exception, if it came from a grammar's code."""
    return vars(failure).get(_REPORT)


def _summary(failure: BaseException) -> str:
    return f"{type(failure).__name__}: {failure}".removesuffix(": ")


def _frames(traceback: TracebackType | None) -> list[tuple[CodeType, int]]:
    """Innermost first."""
    frames = []
    while traceback is not None:
        frames.append((traceback.tb_frame.f_code, traceback.tb_lasti))
        traceback = traceback.tb_next
    return frames[::-1]
