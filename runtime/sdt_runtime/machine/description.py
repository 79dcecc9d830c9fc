"""A target: all that the rest of sdt knows of a machine.

A translator needs only the emitter, so everything else is imported when it is asked for.
"""

import os
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from sdt_runtime.emission.code import Code
from sdt_runtime.emission.emitter import Emitter, SiteFinder
from sdt_runtime.machine.definition import BadTarget, Machine
from sdt_runtime.machine.outcomes import NoSingleSteps
from sdt_runtime.text.code_listing import CodeListing
from sdt_runtime.text.origins import Origins
from sdt_runtime.text.source import Source

if TYPE_CHECKING:
    from sdt_runtime.machine.assembly import Printer, Reader
    from sdt_runtime.machine.core import CoreMachine
    from sdt_runtime.machine.ports import Ports
    from sdt_runtime.machine.toolchain import Toolchain
    from sdt_runtime.machine.view import View

EmitterMaker = Callable[[SiteFinder], Emitter]


class Target:
    """A machine, given as a subclass of `Machine`, or as the commands that run a listing.

    Only the constructor, `name` and `extension` are public. The rest is how sdt asks a target.
    """

    # What only some targets have.
    dialects: Sequence[str] = ()
    dialect: str | None = None  # of all its listings, if `%target` names it by a dialect
    borrowed_extensions: Sequence[str] = ()  # another target's, whose files may be for this one
    # Names a test of a text. With one, it gets such files as no machine recognises, if they
    # pass that test or load.
    weaker_sign: str | None = None
    pointers: Mapping[str, str] = {}  # the registers that point into memory, and their marks
    has_flow_graph = False
    has_calling_convention = False
    # Functions of `sdt.backend`, as "module:name", since the runtime imports nothing of sdt.
    to_three_address: str | None = None
    code_generator: str | None = None

    toolchain: "Toolchain | None" = None
    made_at = "", 0  # a file and a line
    files: Sequence[str] = ()
    folder = ""  # of the file that makes it, where its `files` are
    origins: Origins | None = None  # of its own code, if sdt has taken that from a file

    def __init__(
        self,
        name: str,
        machine: type[Machine] | None = None,
        *,
        extension: str | None = None,
        summary: str = "",
        reader: "Reader | None" = None,
        printer: "Printer | None" = None,
        commands: Sequence[str] | None = None,
        files: Sequence[str] = (),
        comment_mark: str | None = None,
    ) -> None:
        _check(name, machine, extension, commands)
        self.name, self.extension, self.summary = name, extension, summary
        self.files = _checked_files(files)
        self._comment_mark = _checked_comment_mark(comment_mark, commands)
        maker = sys._getframe(1)
        self.made_at = maker.f_code.co_filename, maker.f_lineno
        self.folder = os.path.abspath(os.path.dirname(maker.f_globals.get("__file__") or ""))
        if machine is not None:
            # Needed if: hasattr(translator.target, "_assembly")
            from sdt_runtime.machine.assembly import Assembly

            self._assembly: Assembly = Assembly(machine, reader, printer)
        elif reader or printer:
            raise BadTarget("commands get the listing as it is emitted, with no reader or printer")
        else:
            # Needed if: translator.target and translator.target.toolchain
            from sdt_runtime.machine.toolchain import Toolchain

            self.toolchain = Toolchain(commands or (), extension, self.files)

    def __repr__(self) -> str:
        return f"<Target {self.name}>"

    def take_into_module(self, origins: Origins) -> None:
        """Its code is now in a grammar's module, which stands where the grammar does."""
        self.origins = origins
        for name, _, _ in origins.of_lines([self.made_at]):
            self.folder = os.path.join(self.folder, os.path.dirname(name))

    def emitter(self) -> EmitterMaker:
        if self.toolchain:
            # Needed if: translator.target and translator.target.toolchain
            from sdt_runtime.emission.operands import TextEmitter

            return partial(TextEmitter, self._comment_mark)
        # Needed if: hasattr(translator.target, "_assembly")
        from sdt_runtime.machine.assembly import AssemblyEmitter

        return partial(AssemblyEmitter, self._assembly)

    def load(
        self, listing: Source, ports: "Ports", memory: int | None = None, dialect: str | None = None
    ) -> "CoreMachine":
        """Raises TranslationError for a wrong listing."""
        if self.toolchain:
            raise NoSingleSteps(self.name, "single steps")
        from sdt_runtime.machine.adapter import Adapter

        return Adapter(self._assembly, self.origins, listing, ports, memory)

    def listing_of(self, code: Code, name: str, dialect: str | None = None) -> Source:
        """What `load` takes. Code that this target has checked need not be printed and read."""
        is_checked = code._runs_on is self and dialect is None and not self.toolchain
        return CodeListing(code, name) if is_checked else Source(code._for_any_machine(), name)

    def memory_for_translations(self) -> int | None:
        return None

    def recognises(self, text: str) -> bool:
        """Whether a file with no telling extension is code for this machine."""
        return not self.toolchain and self._assembly.recognises(text)

    def line_reader(self) -> Callable[[str], object] | None:
        """What reads one line of a listing, on a machine where a `;` starts a comment."""
        return None if self.toolchain else self._assembly.read_line

    def view(self, machine: "CoreMachine") -> "View":
        """The debugger's wording."""
        from sdt_runtime.machine.view import View

        return View(machine)


class TunedTarget(Target):
    """A bundled target whose emitter and simulator are written for speed, on the core itself.

    Each is named as "module:name", so that it is loaded only when it is needed.
    """

    # Where dialects have simulators of their own: what picks one, for a listing and a dialect.
    machine_chooser: str | None = None

    def __init__(self, name: str, extension: str, summary: str, emitter: str, machine: str) -> None:
        self.name, self.extension, self.summary = name, extension, summary
        self._emitter, self._machine = emitter, machine

    def emitter(self) -> EmitterMaker:
        emitter: EmitterMaker = imported(self._emitter)
        return emitter

    def _machine_class(self) -> "type[CoreMachine]":
        machine: type[CoreMachine] = imported(self._machine)
        return machine

    def load(
        self, listing: Source, ports: "Ports", memory: int | None = None, dialect: str | None = None
    ) -> "CoreMachine":
        dialect, machine = dialect or self.dialect, self._machine_class()
        if self.machine_chooser:
            machine = imported(self.machine_chooser)(listing, dialect)
        return machine(listing, ports, memory, dialect)

    def memory_for_translations(self) -> int | None:
        return self._machine_class().memory_for_translations

    def recognises(self, text: str) -> bool:
        return self._machine_class().recognises(text)

    def line_reader(self) -> Callable[[str], object] | None:
        return self._machine_class().line_reader()


def imported(path: str) -> Any:
    """What "module:name" stands for. importlib would add to a translator's start-up."""
    module, _, name = path.partition(":")
    return getattr(__import__(module, fromlist=[name]), name)


def _checked_comment_mark(mark: object, commands: object) -> str | None:
    if mark is None:
        return None
    if commands is None:
        raise BadTarget("comment_mark= goes with commands; a Machine's printer writes its comments")
    if not (isinstance(mark, str) and mark.strip() and mark.isprintable()):
        raise BadTarget(f'comment_mark= is what starts a comment, such as "#", not {mark!r}')
    return mark


def _checked_files(files: Any) -> tuple[str, ...]:
    if not isinstance(files, list | tuple) or not all(isinstance(each, str) for each in files):
        raise BadTarget('files takes a list of names, as in files=["runtime.c"]')
    names = tuple(os.path.normpath(each).replace(os.sep, "/") for each in files)
    for name in names:
        if re.match(r"/|\.\.(?:/|$)|.*[:\\]", name):
            raise BadTarget(f"{name} has to be a path within this file's folder, from that folder")
    return names


def _check(name: object, machine: object, extension: object, commands: object) -> None:
    if not isinstance(name, str) or not name.strip():
        raise BadTarget('a target\'s name comes first, as in Target("counter", Counter)')
    if extension is not None and not re.fullmatch(r"\.\w+", str(extension)):
        raise BadTarget(f'an extension is a dot and letters, such as ".ctr", not {extension!r}')
    if (machine is None) == (commands is None):
        raise BadTarget("a target takes either a subclass of Machine, or commands=[...]")
    if isinstance(machine, Machine):
        raise BadTarget(f"a target takes the class itself: {type(machine).__name__}, with no ()")
    if machine is not None and not (isinstance(machine, type) and issubclass(machine, Machine)):
        shown = getattr(machine, "__name__", "Mine")
        raise BadTarget(f"a machine is a subclass of Machine: class {shown}(Machine)")
