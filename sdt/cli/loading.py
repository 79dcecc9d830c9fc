"""Gets a file and the target that it is for, for `sdt run` and `sdt debug`."""

import os
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import click
from click.shell_completion import CompletionItem

from sdt.bundled import BY_ENDING
from sdt.cli import options
from sdt.cli.grammars import load_translator, refuse_params, set_params
from sdt.cli.mistaken_files import refusal, refuse_as_code
from sdt_runtime.emission.code import Code
from sdt_runtime.emission.emitter import Emitter
from sdt_runtime.machine.core import CoreMachine
from sdt_runtime.machine.description import Target
from sdt_runtime.machine.outcomes import NoSingleSteps
from sdt_runtime.machine.ports import Ports
from sdt_runtime.targets import MACHINES, bundled_target
from sdt_runtime.targets.guessing import code_in_comments, machines, other_machine, recognise
from sdt_runtime.text.console import report
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError, listed, suggestion
from sdt_runtime.text.files import read_source
from sdt_runtime.text.places import Place
from sdt_runtime.text.source import Source
from sdt_runtime.translating import script
from sdt_runtime.translating.translation import Translation
from sdt_runtime.translating.translator import Translator, Watcher

_ERRORS_OF_ANOTHER_KIND = 20


class _MachineName(click.Choice):  # type: ignore[type-arg]
    """A bundled machine, or the file of one's own."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if value not in MACHINES and not value.lower().endswith(".py"):
            known = [*MACHINES, *([f"{value}.py"] if os.path.isfile(f"{value}.py") else [])]
            near = suggestion(value, known) or f"; it takes {listed([*MACHINES, 'a .py file'])}"
            if any(value in each.dialects for each in machines()):
                near = f"; that is a dialect, so say --dialect {value}"
            self.fail(f"there is no machine {value}{near}", param, ctx)
        return value

    def shell_complete(
        self, ctx: click.Context, param: click.Parameter, incomplete: str
    ) -> list[CompletionItem]:
        names = super().shell_complete(ctx, param, incomplete)
        return names or [CompletionItem(incomplete, type="file")]


_OPTIONS = [
    click.argument("file"),
    click.option("--grammar", metavar="GRAMMAR", help="Translate FILE with this grammar first."),
    click.option(
        "--machine",
        metavar="MACHINE",
        type=_MachineName(MACHINES),
        help=f"The machine to run it on: {listed([*MACHINES, 'a .py file of your own'])}.",
    ),
    click.option(
        "--dialect",
        type=options.LateChoice(lambda: (x for target in machines() for x in target.dialects)),
        help="The machine's dialect.",
    ),
    click.option(
        "--check-calls",
        is_flag=True,
        help="Fault where a function does not restore a saved register or the stack pointer.",
    ),
    options.params,
    options.memory,
    options.encoding,
]


def program_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """The command gets the fields of `Choice` as keywords."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


class Program(NamedTuple):
    target: Target
    listing: Source
    memory: int | None
    dialect: str | None
    # After a translation: for each line of the listing, the source that it was emitted for.
    origins: Sequence[Place | None] | None = None
    is_guessed: bool = False  # the target, from nothing but the file's content
    indexes: Sequence[int] = ()  # after a translation: each line's instruction in the code, or -1
    check_calls: bool = False

    def load(self, ports: Ports, wanted: str) -> CoreMachine:
        """`wanted` is what the command needs single steps for."""
        if self.target.toolchain:
            raise click.UsageError(str(NoSingleSteps(self.target.name, wanted)))
        try:
            machine = self.target.load(self.listing, ports, self.memory, self.dialect)
        except TranslationError as wrong:
            if self.origins is None:
                self._refuse_other_kind(wrong)
            raise
        if self.check_calls:
            machine.check_calls()
        machine.origins = self.origins or ()
        if self.origins is None and not machine.code_size:
            report([Diagnostic("warning", "this file holds no instructions", self.listing.name)])
        if self.origins is None:
            report(filter(None, [code_in_comments(self.listing, self.target, "warning")]))
        report(machine.doubts())
        return machine

    def _refuse_other_kind(self, wrong: TranslationError) -> None:
        """Where much of a file is wrong, one message serves better than one for each line."""
        name, own = self.listing.name, self.target
        lines = sum(bool(line.strip()) for line in self.listing.text.split("\n"))
        if len(wrong.diagnostics) < min(max(lines / 2, 3), _ERRORS_OF_ANOTHER_KIND):
            return
        if other := other_machine(self.listing, own):
            message = (
                f"this is code for {other.name}, not for {own.name};"
                f" end its name in {other.extension}, or run it with --machine {other.name}"
            )
            raise refusal(name, message) from None
        if self.is_guessed:
            first = wrong.diagnostics[0]
            message = (
                f"this is no code that sdt knows (as {own.name}, it fails from line {first.line});"
                f" for a source program: `sdt run --grammar GRAMMAR {name}`;"
                " for code, name its --machine"
            )
            raise refusal(name, message) from None


class Choice(NamedTuple):
    file: str
    grammar: str | None
    machine: str | None
    dialect: str | None
    memory: int | None
    encoding: str | None
    check_calls: bool
    params: Sequence[str] = ()

    def program(self, watch: Watcher | None = None) -> Program:
        program = self._read(watch)
        if self.check_calls and not program.target.has_calling_convention:
            raise click.UsageError(f"{program.target.name} has no calling convention to check")
        return program._replace(check_calls=self.check_calls)

    def _read(self, watch: Watcher | None) -> Program:
        source = read_source(self.file, self.encoding)
        grammar = self.grammar or BY_ENDING.get(os.path.splitext(self.file)[1].lower())
        if grammar is None:
            refuse_params(self.params)
            if self.machine is None:
                refuse_as_code(source)
            report(source.notes)
            target = self._checked(
                self._named_target() or recognise(source, self.dialect),
                f"cannot tell what {source.name} holds: for code, name its --machine;"
                " for a source program, its --grammar",
            )
            endings = (target.extension or "", *target.borrowed_extensions)
            is_told = self.machine or self.dialect or self.file.lower().endswith(endings)
            return Program(target, source, self.memory, self.dialect, is_guessed=not is_told)
        translator = set_params(self.params, load_translator(grammar))
        target = self._checked(
            self._named_target() or translator.target,
            f"{grammar} has no %target; add one, or name a --machine",
        )
        code, origins, indexes = _translated(translator, source, watch)
        listing = target.listing_of(code, f"{source.name} (listing)", self.dialect)
        memory = self.memory or target.memory_for_translations()
        return Program(target, listing, memory, self.dialect, origins, indexes=indexes)

    def _named_target(self) -> Target | None:
        if self.machine is None or self.machine in MACHINES:
            return bundled_target(self.machine) if self.machine else None
        from sdt_runtime.machine.target_file import load_target

        return load_target(read_source(self.machine).text, self.machine)

    def _checked(self, target: Target | None, otherwise: str) -> Target:
        if target is None:
            raise click.UsageError(otherwise)
        if self.dialect is not None and self.dialect not in target.dialects:
            owner = next(each.name for each in machines() if self.dialect in each.dialects)
            raise click.UsageError(
                f"{target.name} has no dialect {self.dialect}; that is {owner}'s"
            )
        return target


def _translated(
    translator: Translator, source: Source, also_watch: Watcher | None
) -> tuple[Code, list[Place | None], list[int]]:
    """The code; and for each line of its listing, its source and its instruction's index."""
    emitters: list[Emitter] = []

    def watch(translation: Translation) -> None:
        translation.code.remember_places(translation.origin)
        emitters.append(translation.code)
        if also_watch:
            also_watch(translation)

    code = script.translate(translator, source, watch)
    indexes = [*(-1 for _ in code.heading), *range(len(code))]
    if not translator.target or translator.target.toolchain:
        # Only where nothing checks it can an instruction have several lines.
        pairs = zip(code.lines(), indexes, strict=True)
        indexes = [index for line, index in pairs for _ in range(line.count("\n") + 1)]
    return code, [*map(emitters[0].places.get, indexes)], indexes
