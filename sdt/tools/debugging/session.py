"""The commands. Louden's are known by their first letter, as in his simulator."""

import re
import sys
from collections.abc import Callable, Iterable
from typing import Protocol

from sdt.tools.debugging.source_names import SourceNames
from sdt.tools.debugging.stops import Stops
from sdt.tools.debugging.timeline import Timeline
from sdt.tools.debugging.watches import CellWatch, VariableWatch
from sdt.tools.debugging.whole_frames import whole_frames
from sdt_runtime.machine.outcomes import MachineFault
from sdt_runtime.machine.view import View
from sdt_runtime.words import parse_word

HELP = """\
Commands are:
   s(tep <n>        Execute n (default 1) instructions
   g(o              Execute until a halt, a fault, a breakpoint or a watched change
   back <n>         Undo n (default 1) instructions
   b(reak <where>   Stop at an address, a label or `line N`; alone, list the stops
   w(atch <cell>    Stop when a cell or a variable changes
   delete <what>    Remove a breakpoint or a watch; alone, remove them all
   r(egs            Print the registers
   f(rames          Print the calls in progress, with their variables or `cells`
   i(Mem <b <n>>    Print n instructions, starting at b
   d(Mem <b <n>>    Print n cells, starting at b; or a variable; or `all` that are set
   where            Print the next instruction and its line
   t(race           Turn the printing of each step on or off
   p(rint           Turn the count of instructions after 'go' on or off
   c(lear           Reset the machine for a new run
   h(elp            Print this list
   q(uit            End the simulation"""

_SCALARS_SHOWN = 200
_COMMAND = re.compile(r"\s*([A-Za-z]+|\S)(.*)")
_BY_LETTER = "step go break watch regs frames imem dmem trace print clear help"
_COMMANDS = {
    **{name[0]: name for name in _BY_LETTER.split()},
    **{name: name for name in ("back", "delete", "where")},
    "continue": "go",
    "run": "go",
    "bt": "frames",
}


class Terminal(Protocol):
    is_interactive: bool

    def read_command(self) -> str: ...

    def read_input(self, prompt: str) -> str: ...

    def write(self, text: str) -> None: ...

    def report(self, text: str) -> None: ...

    def uninterrupted(self, action: Callable[[Callable[[], None]], None]) -> None:
        """Call the action with a function that raises KeyboardInterrupt after a Ctrl-C."""


class Session:
    def __init__(
        self, view: View, names: SourceNames, terminal: Terminal, input_is_typed: bool
    ) -> None:
        self._names = names
        self._machine = machine = view.machine
        self._terminal = terminal
        self._input_is_typed = input_is_typed
        self._view = view
        self._stops = Stops(machine)
        self._timeline = Timeline(machine, self._read_input, self._write, self._view.resumes)
        self._is_tracing = self._is_counting = self._is_mid_line = False
        self._next_instruction = self._next_cell = 0

    def converse(self) -> None:
        while line := self._terminal.read_command():
            if found := _COMMAND.match(line):
                word = found[1].lower()
                if word[0] == "q":
                    break
                self._obey(word, _words(found[2]))
        self._print("Simulation done.")

    def _obey(self, word: str, words: list[str]) -> None:
        name = _COMMANDS.get(word) or _COMMANDS.get(word[0])
        if name is None:
            return self._print(f"Command {word[0]} unknown.")
        try:
            getattr(self, f"_do_{name}")(words)
        except LookupError as reason:
            self._print(f"{reason.args[0][0].upper()}{reason.args[0][1:]}")

    def _read_input(self) -> str:
        while line := self._terminal.read_input(self._view.input_prompt):
            if not self._input_is_typed or self._view.accepts_input(line):
                break
            self._print("Illegal value")
        return line

    def _write(self, text: str) -> None:
        if text:
            self._terminal.write(self._view.output(text))
            self._is_mid_line = not text.endswith("\n")

    def _print(self, *lines: str) -> None:
        self._terminal.write("\n" * self._is_mid_line + "".join(f"{line}\n" for line in lines))
        self._is_mid_line = False

    # Moving.

    def _do_step(self, words: list[str]) -> None:
        count = parse_word(words[0]) if words else 1
        if count is None:
            self._print("Step count?")
        elif count:
            self._advance(abs(count))

    def _do_go(self, words: list[str]) -> None:
        self._advance(None)

    def _advance(self, count: int | None) -> None:
        machine, before = self._machine, self._machine.steps
        self._timeline.resume()
        verdict: list[str] = []
        try:
            self._terminal.uninterrupted(lambda pause: verdict.extend(self._proceed(count, pause)))
        except MachineFault as fault:
            self._print()
            self._terminal.report(str(fault.diagnostic))
            verdict = [self._view.fault(fault)]
        except KeyboardInterrupt:
            self._timeline.recover()
            verdict = ["Interrupted", self._view.standing()]
        self._next_instruction = self._view.place_to_list()
        if count is None and self._is_counting:
            verdict.insert(-1, f"Number of instructions executed = {machine.steps - before}")
        self._print(*verdict)
        if verdict == ["OK"] and self._terminal.is_interactive:
            self._do_where([])

    def _proceed(self, count: int | None, pause: Callable[[], None]) -> Iterable[str]:
        machine, view = self._machine, self._view
        if count is None and not self._stops and not self._is_tracing:
            machine.run(None, pause)
            return view.halted()
        for _ in range(count or sys.maxsize):
            before = machine.steps
            if self._is_tracing and view.traces_before_the_step:
                self._print(view.trace())
            goes_on = machine.step()
            if self._is_tracing and not view.traces_before_the_step and machine.steps > before:
                self._print(view.trace())
            if not goes_on:
                return [*self._stops.changes(has_stepped=True), *view.halted()]
            if self._stops and (reasons := self._stops.reasons()):
                return [*reasons, view.standing()]
            pause()
        return ["OK"]

    def _do_back(self, words: list[str]) -> None:
        count = parse_word(words[0]) if words else 1
        if count is None:
            return self._print("Step count?")
        self._timeline.go_to(max(self._machine.steps - abs(count), 0))
        self._print(*self._changes_after_a_leap(), self._view.standing())

    def _do_clear(self, words: list[str]) -> None:
        self._next_instruction = self._next_cell = 0
        if self._input_is_typed:
            self._timeline.forget_input()
        self._timeline.restart()
        self._changes_after_a_leap()

    def _changes_after_a_leap(self) -> list[str]:
        if not self._stops.watched:
            return []
        with whole_frames(self._names.stack, self._timeline):
            return self._stops.changes(has_stepped=False)

    # Stopping.

    def _do_break(self, words: list[str]) -> None:
        if words:
            self._stops.breakpoints.add(address := self._stops.address_of(words))
            return self._print(f"Breakpoint at {self._view.instruction(address).strip()}")
        for address in sorted(self._stops.breakpoints):
            self._do_break([str(address)])
        self._do_watch([])
        if not self._stops:
            self._print("No breakpoints or watches.")

    def _do_watch(self, words: list[str]) -> None:
        watched = self._stops.watched
        for cell in words or watched:
            if words:
                watched[cell] = self._watch_for(cell)
            self._print(f"Watching {cell}, now {watched[cell].now}")

    def _watch_for(self, cell: str) -> CellWatch | VariableWatch:
        if parse_word(cell) is None:
            with whole_frames(self._names.stack, self._timeline):
                if path := self._names.path(cell):
                    return VariableWatch(self._names, path)
        return CellWatch(self._machine, cell)

    def _do_delete(self, words: list[str]) -> None:
        stops = self._stops
        if not words:
            stops.breakpoints.clear()
            stops.watched.clear()
        elif stops.watched.pop(" ".join(words), None) is None:
            if (address := stops.address_of(words)) not in stops.breakpoints:
                raise LookupError(f"there is no breakpoint at {address}")
            stops.breakpoints.remove(address)
        self._print("Deleted.")

    # Looking.

    def _do_regs(self, words: list[str]) -> None:
        self._print(*self._view.registers())

    def _do_frames(self, words: list[str]) -> None:
        if not self._names or words == ["cells"]:
            return self._print(*self._view.frames(self._machine.frames()))
        with whole_frames(self._names.stack, self._timeline):
            self._print(*self._view.frames(self._names.frames()))

    def _do_where(self, words: list[str]) -> None:
        self._print(self._view.standing())

    def _do_imem(self, words: list[str]) -> None:
        if words and (first := self._machine.index_named(words[0])) is not None:
            words[0] = str(first)
        wanted = _stretch(words, self._next_instruction)
        if wanted is None:
            return self._print("Instruction locations?")
        self._next_instruction = wanted.start
        while self._next_instruction in wanted and self._next_instruction in self._view.addresses:
            self._print(self._view.instruction(self._next_instruction))
            self._next_instruction += 1

    def _do_dmem(self, words: list[str]) -> None:
        machine = self._machine
        if words == ["all"] or (not words and machine.has_names()):
            return self._print(*(self._view.cell(str(where)) for where in machine.cells()))
        wanted = _stretch(words, self._next_cell)
        is_named = self._names.has_source and words and parse_word(words[0]) is None
        if is_named or machine.has_names():
            for word in self._view.cells_meant(words):
                self._print(self._shown(word))
            return None
        if wanted is None:
            return self._print("Data locations?")
        for self._next_cell in wanted:
            try:
                self._print(self._view.cell(str(self._next_cell)))
            except LookupError:
                return None
        self._next_cell = wanted.start + len(wanted)

    def _shown(self, word: str) -> str:
        if parse_word(word) is None:
            with whole_frames(self._names.stack, self._timeline):
                if path := self._names.path(word):
                    return f"{word:>5}: {self._names.stored(path).text(_SCALARS_SHOWN):>5}"
        return self._view.cell(word)

    def _do_trace(self, words: list[str]) -> None:
        self._is_tracing = not self._is_tracing
        self._print(f"Tracing now {'on' if self._is_tracing else 'off'}.")

    def _do_print(self, words: list[str]) -> None:
        self._is_counting = not self._is_counting
        self._print(f"Printing instruction count now {'on' if self._is_counting else 'off'}.")

    def _do_help(self, words: list[str]) -> None:
        self._print(HELP)


def _words(text: str) -> list[str]:
    """Blanks inside a subscript, as in a[1, 2], do not end a word."""
    return re.sub(r"\[[^][]*\]", lambda found: "".join(found[0].split()), text).split()


def _stretch(words: list[str], start: int) -> range | None:
    """A first address and a count, either of which may be left out."""
    numbers = [number for number in map(parse_word, words) if number is not None]
    if len(numbers) < len(words) or len(words) > 2:
        return None
    first, count = [*numbers, *[start, 1][len(numbers) :]]
    return range(first, first + count)
