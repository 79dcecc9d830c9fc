"""Records the real translation, by a module that is built to report each of its moves."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from sdt.generator.lowering.grammar import Role, Rule, Symbol
from sdt.generator.pipeline import Analysis
from sdt.tools.exploring.values import shown
from sdt_runtime.emission.code import Code
from sdt_runtime.parsing.stack import Scope
from sdt_runtime.parsing.tables import ACCEPT, ERROR, REJECT, UNREAD, Frame
from sdt_runtime.parsing.text_scanner import TextScanner
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError
from sdt_runtime.text.places import Place
from sdt_runtime.text.source import Source
from sdt_runtime.translating.failures import report_of
from sdt_runtime.translating.translation import Translation
from sdt_runtime.translating.translator import Translator, translator_of

Stretch = tuple[int, int]  # of the source


class Change(NamedTuple):
    """An instruction as it is emitted, or after a hole of it is filled."""

    number: int
    text: str
    is_new: bool
    has_hole: bool
    origin: Stretch | None  # from at=


@dataclass
class Step:
    """A move of the parser. One that is finished leaves a symbol on the stack, over `below`."""

    move: Literal["shift", "reduce", "accept", "stuck", "recover"]
    lookahead: Symbol | None
    token: Stretch
    rule: Rule | None = None
    code: list[Change] = field(default_factory=list)
    symbol: Symbol | None = None
    value: str = ""
    state: int = 0
    stretch: Stretch = (0, 0)
    origin: Stretch = (0, 0)  # what its code was emitted for; a mid-rule action has no text itself
    children: list[int] = field(default_factory=list)
    below: int = -1
    inherited: str = ""
    text: str = ""  # of the lookahead


@dataclass
class Recording:
    source: Source
    opening: list[Change] = field(default_factory=list)  # what %init emitted
    steps: list[Step] = field(default_factory=list)
    is_cut: bool = False
    diagnostics: list[Diagnostic] = field(default_factory=list)
    code: Code | None = None
    emitted_as: dict[int, int] = field(default_factory=dict)  # by place in the finished code


def record(
    analysis: Analysis,
    source: Source,
    most_steps: int | None = None,
    prepare: Callable[[Translator], Translator] = lambda translator: translator,
) -> Recording:
    module = analysis.load(recorded=True)
    translator = prepare(translator_of(module))
    recorder = _Recorder(analysis, Recording(source), most_steps)
    vars(module)[f"{analysis.automaton.grammar.code.prefix}record"] = recorder.before_move
    recording = recorder.recording
    try:
        result = translator.translate_source(source, watch=recorder.watch)
        recording.code, recording.diagnostics = result.code, result.warnings
        recording.emitted_as = recorder.translation.code.places
    except Exception as failure:
        said = (
            [*failure.diagnostics, *failure.warnings]
            if isinstance(failure, TranslationError)
            else []
        )
        recording.diagnostics = report_of(failure) or said
        if not recording.diagnostics:
            raise
    return recording


class _Recorder:
    def __init__(self, analysis: Analysis, recording: Recording, most_steps: int | None) -> None:
        self.recording, self._most_steps = recording, most_steps
        self._automaton, self._grammar = analysis.automaton, analysis.automaton.grammar
        self._stack: list[int] = []  # the steps whose symbols are on the parser's stack
        self._pending: Step | None = None
        self._changes = recording.opening

    def watch(self, translation: Translation) -> None:
        self.translation = translation
        assert isinstance(translation.scanner, TextScanner)
        self.recording.source = translation.scanner.source  # it may have kept its line ends
        self._states = self._state_numbers(translation.scanner.tables.start)
        code = translation.code
        code.remember_places(lambda: code.nextquad() - 1)
        emit, fill = code.emit, code.fill

        def note(index: int, is_new: bool) -> None:
            has_hole, origin = ... in code.parts_at(index), self._stretch_of(code.at)
            self._changes.append(Change(index, code.shown(index), is_new, has_hole, origin))

        def recording_emit(*parts: Any, **options: Any) -> int:
            note(index := emit(*parts, **options), is_new=True)
            return index

        def recording_fill(index: int, parts: tuple[Any, ...]) -> None:
            fill(index, parts)
            note(index, is_new=False)

        vars(code).update(emit=recording_emit, fill=recording_fill)

    def _stretch_of(self, place: Place | None) -> Stretch | None:
        """None too for a place in another text."""
        scanner = self.translation.scanner
        if place and place._locator is scanner and isinstance(scanner, TextScanner):
            return scanner.outermost_offsets(place._first, place._after)
        return None

    def _state_numbers(self, start: list[Any]) -> dict[int, int]:
        numbers, pending = {id(start): 0}, [start]
        for row in pending:
            for symbol, target in self._automaton.states[numbers[id(row)]].moves.items():
                if isinstance(row[symbol], list) and id(row[symbol]) not in numbers:
                    numbers[id(row[symbol])] = target
                    pending.append(row[symbol])
        return numbers

    def before_move(self, action: Any, kind: int, mark: Any, top: Frame, scope: Any) -> None:
        if self.recording.is_cut:
            return
        if self._pending:
            self._finish(self._pending, top, scope)
        if isinstance(action, int) and action < ACCEPT and action != REJECT:
            return  # it only reads on, or runs a token's action
        steps, scanner = self.recording.steps, self.translation.scanner
        if self._most_steps is not None and len(steps) >= self._most_steps:
            self.recording.is_cut, self._changes = True, []
            return
        assert isinstance(scanner, TextScanner)
        kind = scanner.declared_kind(kind)
        here = steps[self._stack[-1]].stretch[1] if self._stack else 0
        token = (here, here) if kind == UNREAD else scanner.outermost_offsets(mark)
        step = Step("shift", None if kind == UNREAD else self._grammar.tokens[kind], token)
        step.text = "" if kind == UNREAD else scanner.text_of(mark)
        step.below, step.inherited = self._top(), _attributes(scope)
        if isinstance(action, int):
            step.move = "accept" if action == ACCEPT else "stuck" if action == REJECT else "reduce"
        if step.move == "reduce":
            step.rule = self._grammar.rules[action]
            self._measure(step, step.rule, here)
        steps.append(step)
        self._pending, self._changes = step, step.code

    def _top(self) -> int:
        return self._stack[-1] if self._stack else -1

    def _measure(self, step: Step, rule: Rule, here: int) -> None:
        def start_of(count: int) -> int:
            stretches = (
                self.recording.steps[n].stretch
                for n in self._stack[max(len(self._stack) - count, 0) :]
            )
            return next((start for start, end in stretches if start < end), here)

        step.stretch = start_of(len(rule.right)), here
        reach = len(rule.right) or (
            rule.host.right.index(rule.left) if rule.host and rule.left in rule.host.right else 0
        )
        step.origin = start_of(reach or 1), here

    def _finish(self, step: Step, top: Frame, scope: Any) -> None:
        self._pending = None
        steps = self.recording.steps
        if top[0][-1] == ERROR and not (
            step.move == "shift" and step.lookahead is self._grammar.tokens[ERROR]
        ):
            steps.append(step := Step("recover", step.lookahead, step.token, text=step.text))
            depth, frame = 0, top[3]
            while frame[3] is not None:
                depth, frame = depth + 1, frame[3]
            keep = depth - bool(self._grammar.selectors)
            step.stretch = (step.token[0], step.token[0])
        elif step.rule:
            keep = len(self._stack) - len(step.rule.right)
        else:
            keep, step.stretch = len(self._stack), step.token
        step.children, self._stack[keep:] = self._stack[keep:], []
        step.below, step.state = self._top(), self._states[id(top[0])]
        step.symbol, step.inherited = self._grammar.symbols[top[0][-1]], _attributes(scope)
        is_marker = step.symbol.role is Role.MARKER or isinstance(top[1], Scope)
        step.value = step.inherited if is_marker else "" if top[1] is None else shown(top[1])
        self._stack.append(len(steps) - 1)


def _attributes(scope: Any) -> str:
    return ", ".join(f"{name} = {shown(value)}" for name, value in (scope or {}).items())
