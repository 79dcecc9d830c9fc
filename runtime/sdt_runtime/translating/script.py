"""A built module run as a script: `python calc.py [FILE]`."""

import codecs
import os
import sys
from collections.abc import Iterator
from contextlib import suppress

from sdt_runtime.emission.code import Code
from sdt_runtime.text.console import Status, guarded, report
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError
from sdt_runtime.text.files import read_source, read_standard_input
from sdt_runtime.text.origins import Origins, checksum
from sdt_runtime.text.source import Source
from sdt_runtime.translating.failures import report_of
from sdt_runtime.translating.params import HELP, BadParam, with_params
from sdt_runtime.translating.translator import Translator, Watcher


def main(translator: Translator) -> int:
    import argparse

    parser = argparse.ArgumentParser(description="Translate a file and print the listing.")
    parser.add_argument("file", nargs="?", default="-", help="by default, standard input")
    parser.add_argument("--encoding", help="by default UTF-8, UTF-16 or Windows-1252, by content")
    parser.add_argument(
        "--param", action="append", default=[], metavar="NAME=VALUE", help=HELP.replace("%", "%%")
    )
    options = parser.parse_args()
    try:
        translator = with_params(translator, options.param)
    except BadParam as bad:
        parser.error(str(bad))
    if options.encoding and not is_text_encoding(options.encoding):
        parser.error(f"there is no text encoding called {options.encoding}")

    def command() -> int:
        report(_changed_grammars(translator.origins))
        if is_typed(options.file):
            from sdt_runtime.translating.typed_input import translate_typed

            return translate_typed(translator, options.encoding)
        print_listing(translate(translator, read(options.file, options.encoding)))
        return Status.DONE

    return guarded(command)


def _changed_grammars(origins: Origins) -> Iterator[Diagnostic]:
    """The module needs no grammar, so one that is missing or unreadable is passed over."""
    for name, built_from in origins.checksums.items():
        path = os.path.join(os.path.dirname(origins.module_file), name)
        with suppress(OSError, TranslationError):
            is_newer = os.path.getmtime(path) >= os.path.getmtime(origins.module_file)
            if is_newer and os.path.isfile(path) and checksum(read_source(path)) != built_from:
                message = "this has changed since the module was built; run `sdt build` again"
                yield Diagnostic("note", message, name)


def is_text_encoding(name: str) -> bool:
    try:
        codecs.lookup(name)
        "a".encode(name)
    except (LookupError, ValueError):
        return False
    return True


def is_typed(path: str) -> bool:
    return path == "-" and sys.stdin is not None and sys.stdin.isatty()


def read(path: str, encoding: str | None) -> Source:
    return read_standard_input(encoding) if path == "-" else read_source(path, encoding)


def translate(translator: Translator, source: Source, watch: Watcher | None = None) -> Code:
    """Translate and print the warnings. An exception in an action becomes a TranslationError."""
    try:
        result = translator.translate_source(source, watch=watch)
    except BrokenPipeError:
        raise
    except Exception as failure:
        if diagnostics := report_of(failure):
            raise TranslationError(diagnostics) from None
        raise
    report(result.warnings)
    return result.code


def print_listing(code: Code) -> None:
    sys.stdout.writelines(line + "\n" for line in code.lines())
