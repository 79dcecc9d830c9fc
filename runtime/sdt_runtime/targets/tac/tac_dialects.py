"""Nanjing's code has a reader and a machine of its own. All other forms share theirs."""

from sdt_runtime.machine.core import CoreMachine
from sdt_runtime.machine.named.outline import Program
from sdt_runtime.targets.tac import nanjing
from sdt_runtime.targets.tac.quad import Quad
from sdt_runtime.targets.tac.tac_machine import TacMachine
from sdt_runtime.targets.tac.tac_reader import is_nanjing, read_tac
from sdt_runtime.text.code_listing import CodeListing
from sdt_runtime.text.source import Source


def _is_in_nanjings_form(listing: Source, dialect: str | None) -> bool:
    if dialect or isinstance(listing, CodeListing):
        return dialect == nanjing.dialect
    return is_nanjing(listing.text)


def machine_for(listing: Source, dialect: str | None) -> type[CoreMachine]:
    if not _is_in_nanjings_form(listing, dialect):
        return TacMachine
    from sdt_runtime.targets.tac.ir.ir_machine import IrMachine

    return IrMachine


def read_any(listing: Source, dialect: str | None = None) -> Program[Quad]:
    """Raises TranslationError."""
    if not _is_in_nanjings_form(listing, dialect):
        return read_tac(listing, dialect)
    from sdt_runtime.targets.tac.ir.as_quads import as_quads
    from sdt_runtime.targets.tac.ir.ir_reader import read_ir

    return as_quads(read_ir(listing))
