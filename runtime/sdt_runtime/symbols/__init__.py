"""What a compiler keeps about a program's names: a scoped symbol table, and types with sizes."""

from sdt_runtime.symbols.table import SymbolTable
from sdt_runtime.symbols.types import Array, Function, Pointer, Record, Type

__all__ = ["Array", "Function", "Pointer", "Record", "SymbolTable", "Type"]
