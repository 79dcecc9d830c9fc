"""The one module that knows of wasmtime."""

import ctypes

import wasmtime

from sdt_runtime.machine.native.chunks import BUDGET_SLOT

_PAGE = 1 << 16


def _driver(pages: int, chunks: int, chunk_size: int) -> str:
    """Calls one chunk after another, until one is not compiled or gets nowhere."""
    budget = f"(i32.load (i32.const {8 * BUDGET_SLOT}))"
    return f"""
        (module
          (memory (export "memory") {pages} {pages})
          (table (export "chunks") {chunks} {chunks} funcref)
          (type $chunk (func (param i32) (result i32)))
          (func (export "run") (param $pc i32) (result i32) (local $number i32) (local $before i32)
            (block $done (loop $next
              (local.set $number (i32.div_u (local.get $pc) (i32.const {chunk_size})))
              (br_if $done (i32.ge_u (local.get $number) (i32.const {chunks})))
              (br_if $done (ref.is_null (table.get 0 (local.get $number))))
              (local.set $before {budget})
              (local.set $pc (call_indirect (type $chunk) (local.get $pc) (local.get $number)))
              (br_if $next (i32.ne (local.get $before) {budget}))))
            (local.get $pc)))"""


class Engine:
    def __init__(self, memory_size: int, chunks: int, chunk_size: int) -> None:
        config = wasmtime.Config()
        config.parallel_compilation = False  # a module has one function
        self._store = wasmtime.Store(wasmtime.Engine(config))
        exports = self._instantiate(_driver(-(-memory_size // _PAGE), chunks, chunk_size))
        memory, table, run = exports
        assert isinstance(memory, wasmtime.Memory) and isinstance(table, wasmtime.Table)
        assert isinstance(run, wasmtime.Func)
        self._memory, self._table, self._run = memory, table, run
        address = ctypes.addressof(memory.data_ptr(self._store).contents)
        array = (ctypes.c_ubyte * memory_size).from_address(address)
        # The memory goes when wasmtime's store does, so every view of it has to hold that.
        vars(array)["owner"] = self._store
        self.buffer = memoryview(array).cast("B")

    def _instantiate(self, text: str, *imports: wasmtime.Memory) -> list[object]:
        module = wasmtime.Module(self._store.engine, text)
        exports = wasmtime.Instance(self._store, module, imports).exports(self._store)
        return [exports[each.name] for each in module.exports]

    def install(self, number: int, text: str) -> None:
        (function,) = self._instantiate(text, self._memory)
        self._table.set(self._store, number, function)

    def run(self, pc: int) -> int:
        next_pc: int = self._run(self._store, pc)
        return next_pc
