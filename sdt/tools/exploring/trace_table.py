"""The textbook's table of a parse, with the values and the code."""

from collections.abc import Iterator
from itertools import zip_longest

from sdt.generator.conflicts.drawing import symbol_text
from sdt.generator.lowering.grammar import Role, Rule, Symbol
from sdt.tools.exploring.recording import Change, Recording, Step
from sdt.tools.exploring.values import shown

_WIDEST = {"stack": 60, "lookahead": 16, "move": 56}
_LONGEST_VALUE = 20


def label(symbol: Symbol) -> str:
    """Short, since a helper's own name is all that the user wrote for it."""
    text = "{…}" if symbol.role is Role.MID_RULE else " ".join(symbol_text(symbol).split())
    return text if len(text) <= 28 else f"{text[:27]}…"


def rule_label(rule: Rule) -> str:
    if rule.host and rule.left.role is Role.MID_RULE:
        return f"the action in {label(rule.host.left)}, line {rule.span.line}"
    return f"{label(rule.left)} → {' '.join(map(label, rule.right)) or 'ε'}"


def trace_table(recording: Recording) -> Iterator[str]:
    rows: list[tuple[str, ...]] = [("stack", "lookahead", "move", "code")]
    rows += [("", "", "%init" * (n == 0), _change(x)) for n, x in enumerate(recording.opening)]
    top = -1
    for number, step in enumerate(recording.steps):
        left_side = [(_stack(recording, top), _lookahead(step), _move(step))]
        lines = zip_longest(left_side, map(_change, step.code))
        rows += [(*(left or ("", "", "")), code or "") for left, code in lines]
        top = number if step.symbol else top
    widths = [
        min(max(len(row[n]) for row in rows), most) for n, most in enumerate(_WIDEST.values())
    ]
    for *cells, code in rows:
        yield "  ".join([*map(str.ljust, cells, widths), code]).rstrip()


def _stack(recording: Recording, top: int) -> str:
    text = ""
    while top >= 0:
        step = recording.steps[top]
        assert step.symbol
        name, value = label(step.symbol), step.value
        value = value if len(value) <= _LONGEST_VALUE else f"{value[: _LONGEST_VALUE - 1]}…"
        entry = f"{name}:{value}" if value and step.symbol.text is None else name
        if text and len(entry) + len(text) + 3 > _WIDEST["stack"]:
            return f"… {text}"
        text, top = f"{entry} {text}".rstrip(), step.below
    return text


def _lookahead(step: Step) -> str:
    if step.lookahead is None:
        return ""
    text = step.text
    return label(step.lookahead) + (
        f" {shown(text)}" if text and step.lookahead.text is None else ""
    )


def _move(step: Step) -> str:
    if step.rule:
        return (
            f"{'run' if step.rule.left.role is Role.MID_RULE else 'reduce'} {rule_label(step.rule)}"
        )
    return {"stuck": "syntax error", "recover": "recover, and shift error"}.get(
        step.move, step.move
    )


def _change(change: Change) -> str:
    return f"{'emit' if change.is_new else 'fill'} {change.number}: {shown(change.text)}"
