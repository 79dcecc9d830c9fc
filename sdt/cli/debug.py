"""sdt debug"""

import io
from collections.abc import Callable, Iterator
from typing import Any

import click

from sdt.cli.loading import Choice, program_options
from sdt.cli.terminal import Interrupts, Screen, StandardInput
from sdt_runtime.machine.ports import Ports
from sdt_runtime.text.files import read_source


@click.command(epilog="Example: sdt debug factorial.tny")
@program_options
@click.option("--input", "input_file", metavar="FILE", help="The program's input.")
def debug(input_file: str | None, **chosen: Any) -> None:
    """Step through a code file or a source program. The command h lists the others.

    Commands come from standard input, and so does the program's input unless --input is given.
    """
    from sdt.tools.debugging.recorded_scopes import Recorder
    from sdt.tools.debugging.session import Session
    from sdt.tools.debugging.source_names import SourceNames

    recorder = Recorder()
    program = Choice(**chosen).program(recorder.watch)
    machine = program.load(Ports.closed(), "the debugger")
    lines = None if input_file is None else io.StringIO(read_source(input_file).text)
    terminal = _Terminal(lines)
    if terminal.is_interactive:
        terminal.write(f"Debugging {chosen['file']} (enter h for help)\n")
    contexts = recorder.contexts() if program.indexes else {}
    names = SourceNames(machine, recorder, [*map(contexts.get, program.indexes)])
    Session(program.target.view(machine), names, terminal, input_is_typed=lines is None).converse()


class _Terminal:
    def __init__(self, input_lines: Iterator[str] | None) -> None:
        self._input_lines = input_lines
        self._interrupts, self._screen = Interrupts(), Screen()
        self._keyboard = StandardInput(self._interrupts, self._screen)
        self.is_interactive = self._keyboard.is_terminal

    def read_command(self) -> str:
        try:
            return self._keyboard.read_line("Enter command: ")
        except KeyboardInterrupt:
            if not self.is_interactive:
                raise
            self.write("\n")
            return "\n"

    def read_input(self, prompt: str) -> str:
        if self._input_lines is None:
            return self._keyboard.read_line(prompt)
        return next(self._input_lines, "")

    def write(self, text: str) -> None:
        self._screen.write(text)

    def report(self, text: str) -> None:
        self._screen.say(text)

    def uninterrupted(self, action: Callable[[Callable[[], None]], None]) -> None:
        with self._interrupts.deferred():
            action(self._interrupts.check)
