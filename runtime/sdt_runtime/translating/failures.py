"""An exception in the grammar's own code, told at its line in the grammar."""

import re
from types import FrameType, TracebackType

from sdt_runtime.text.diagnostics import Diagnostic, diagnose
from sdt_runtime.text.origins import Origins
from sdt_runtime.text.places import Place

_REPORT = "_sdt_report"
# What Python says of the parts of a built module, and what a grammar's author calls them.
_INNER_NAMES = [
    (r"<sdt module \d+>\.", ""),
    (r"(?<![\w.])([\w.]+\.<locals>\.)+", ""),
    (r"(?<=Emitter\.emit)_at\b", ""),
    (r"\b(\w*Emitter|\w*Scanner|Translation|Recovery)\.(?=\w+\(\))", ""),
    (r"functools\.partial\(<built-in function next>, <[^<>]*>\)", "<function>"),
    (r"<bound method (\w+\.)?(newtemp|genLabel|nextquad) of <[^<>]*>>", r"<function \2>"),
    (r"'(functools\.partial|method)'", "'function'"),
    (r"^next\(\) takes no keyword", "newtemp() and genLabel() take no"),
    (r" at 0x[0-9a-fA-F]+(?=>)", ""),
]


def explain(
    failure: BaseException, origins: Origins, at: Place | None, earlier: list[Diagnostic]
) -> None:
    """Add both places to the exception as a note, and keep a report for the command line."""
    from sdt_runtime.machine.definition import BadTarget
    from sdt_runtime.translating.action_values import action_values
    from sdt_runtime.translating.causes_of_failure import likely_cause
    from sdt_runtime.translating.walks import endless_or_deep, node_in_hand

    frames = _frames(failure.__traceback__)
    in_grammar = origins.of_frames((frame.f_code, offset) for frame, offset in frames)
    if not in_grammar:
        return  # it came from the caller's own scanner
    if isinstance(failure, BadTarget):  # from the reader or the printer of a user's target
        # Needed if: translator.target and translator.target.origins
        from sdt_runtime.machine.mistakes import mistake

        vars(failure)[_REPORT] = [mistake(failure, origins)]
        return
    if type(failure) in (TypeError, AttributeError) and len(failure.args) == 1:
        failure.args = (in_grammars_terms(str(failure)),)
    values = [in_grammars_terms(value) for value in action_values(frames, origins)]
    details = [f"with {', '.join(values)}"] if values else []
    doing = "translating this"
    if at is not None and (node := node_in_hand([frame for frame, _ in frames], at)):
        doing, at = node
    note = "in the grammar at {}:{}".format(*in_grammar[0])
    failure.add_note(note if at is None else f"{note}, while translating {at}")
    details += filter(None, [likely_cause(failure, values, *frames[0])])
    if isinstance(failure, RecursionError):
        details += endless_or_deep([frame for frame, _ in frames])
    for detail in details:
        failure.add_note(detail)
    innermost = frames[0][0].f_code
    if innermost.co_filename != origins.module_file and "sdt_runtime" not in innermost.co_filename:
        name = in_grammars_terms(innermost.co_qualname)
        details.append(f"raised in {name}() of {innermost.co_filename}")
    report = [*earlier, origins.error(_summary(failure), in_grammar, *details)]
    if at is not None:
        report.append(diagnose("note", f"while {doing}", at))
    vars(failure)[_REPORT] = report


def report_of(failure: BaseException) -> list[Diagnostic] | None:
    """What to print for an exception, if it came from a grammar's code."""
    return vars(failure).get(_REPORT)


def in_grammars_terms(text: str) -> str:
    for inner, plain in _INNER_NAMES:
        text = re.sub(inner, plain, text)
    return text


def _summary(failure: BaseException) -> str:
    return in_grammars_terms(f"{type(failure).__name__}: {failure}".removesuffix(": "))


def _frames(traceback: TracebackType | None) -> list[tuple[FrameType, int]]:
    """Innermost first."""
    frames = []
    while traceback is not None:
        frames.append((traceback.tb_frame, traceback.tb_lasti))
        traceback = traceback.tb_next
    return frames[::-1]
