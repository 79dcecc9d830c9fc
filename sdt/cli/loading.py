"""Gets a file into a machine, for `sdt run` and `sdt debug`."""

import os
from collections.abc import Callable
from typing import Any, NamedTuple

import click

from sdt.bundled import BY_ENDING
from sdt.cli import options
from sdt.cli.grammars import load_translator
from sdt_runtime.emission.emitter import Emitter
from sdt_runtime.machine.core import Machine
from sdt_runtime.machine.ports import Ports
from sdt_runtime.targets.emitters import machine_for
from sdt_runtime.targets.models import MACHINES, recognise
from sdt_runtime.text.console import report
from sdt_runtime.text.diagnostics import Diagnostic
from sdt_runtime.text.files import read_source
from sdt_runtime.text.source import Place, Source
from sdt_runtime.translating import script
from sdt_runtime.translating.translation import Translation
from sdt_runtime.translating.translator import Translator

_DIALECTS = [dialect for model in MACHINES.values() for dialect in model.dialects]
_OPTIONS = [
    click.argument("file"),
    click.option("--grammar", metavar="GRAMMAR", help="Translate FILE with this grammar first."),
    click.option("--machine", type=click.Choice([*MACHINES]), help="The machine to run it on."),
    click.option("--dialect", type=click.Choice(_DIALECTS), help="The P-machine's dialect."),
    options.memory,
    options.encoding,
]


def program_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """The command gets the fields of `Choice` as keywords."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


class Choice(NamedTuple):
    file: str
    grammar: str | None
    machine: str | None
    dialect: str | None
    memory: int | None
    encoding: str | None

    def load(self, ports: Ports) -> Machine:
        source = read_source(self.file, self.encoding)
        grammar = self.grammar or BY_ENDING.get(os.path.splitext(self.file)[1].lower())
        if grammar is None:
            report(source.notes)
            model = self._model(
                recognise(source, self.dialect) if self.machine is None else self.machine,
                f"cannot tell what {source.name} holds: for code, name its --machine;"
                " for a source program, its --grammar",
            )
            machine = model(source, ports, self.memory, self.dialect)
            if not machine.code_size:
                report([Diagnostic("warning", "this file holds no instructions", source.name)])
            return machine
        translator = load_translator(grammar)
        model = self._model(
            self.machine or machine_for(translator.target),
            f"{grammar} has no %target; add one, or name a --machine",
        )
        listing, origins = _translated(translator, source)
        machine = model(listing, ports, self.memory or model.memory_for_translations, self.dialect)
        machine.origins = origins
        return machine

    def _model(self, name: str | None, otherwise: str) -> type[Machine]:
        if name is None:
            raise click.UsageError(otherwise)
        if self.dialect is not None and self.dialect not in MACHINES[name].dialects:
            raise click.UsageError(f"{name} has no dialect {self.dialect}; that is the P-machine's")
        return MACHINES[name].load()


def _translated(translator: Translator, source: Source) -> tuple[Source, list[Place | None]]:
    """The listing, and for each of its lines the source that it was emitted for."""
    emitters: list[Emitter] = []

    def watch(translation: Translation) -> None:
        translation.code.remember_places(translation.here)
        emitters.append(translation.code)

    code = script.translate(translator, source, watch)
    places = map(emitters[0].places.get, range(len(code)))
    lines = list(code.lines())
    origins = [
        place
        for line, place in zip(lines, [*(None for _ in code.heading), *places], strict=True)
        for _ in range(line.count("\n") + 1)
    ]
    return Source("\n".join(lines), f"{source.name} (listing)"), origins
