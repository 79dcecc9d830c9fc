"""Which bundled machine a code file is for."""

from collections.abc import Iterator

from sdt_runtime.machine.description import Target
from sdt_runtime.targets import MACHINES, bundled_target
from sdt_runtime.text.diagnostics import TranslationError
from sdt_runtime.text.source import Source, diagnose


def machines() -> Iterator[Target]:
    return map(bundled_target, MACHINES)


def recognise(listing: Source, dialect: str | None = None) -> Target | None:
    """By its dialect, its extension, or else its content.

    Raises TranslationError if a guess would take instructions for a comment.
    """
    if dialect and (target := next((x for x in machines() if dialect in x.dialects), None)):
        return target
    extension = "." + listing.name.lower().rpartition(".")[2] if "." in listing.name else ""
    borrowers = []
    for target in machines():
        if extension in target.borrowed_extensions and target.recognises(listing.text):
            borrowers.append(target)
        if extension == target.extension:
            return _guess(listing, [*borrowers, target]) if borrowers else target
    return _guess(listing, [target for target in machines() if target.recognises(listing.text)])


def _guess(listing: Source, candidates: list[Target]) -> Target | None:
    """The first that can load the file. If none can, the first has the errors to report."""
    if not candidates:
        return None
    target = candidates[0]
    if len(candidates) > 1:
        target = next((each for each in candidates if _loads(each, listing)), target)
    _refuse_code_in_comments(listing, target)
    return target


def _loads(target: Target, listing: Source) -> bool:
    from sdt_runtime.machine.ports import Ports

    try:
        target.load(listing, Ports.closed(), memory=1)
    except TranslationError:
        return False
    return True


def _refuse_code_in_comments(listing: Source, target: Target) -> None:
    from sdt_runtime.machine.semicolons import comments, reads

    if (read := target.line_reader()) is None:
        return
    for comment in comments(listing.text):
        if not comment.is_set_off and reads(read, comment.code) and comment.reads_as_code(read):
            message = (
                "an instruction follows this ; but here a ; starts a comment: give each instruction"
                " a line of its own, or, if this is a comment, put two blanks before the ;"
            )
            place = listing.place(comment.start, comment.start + 1)
            raise TranslationError([diagnose("error", message, place)])
