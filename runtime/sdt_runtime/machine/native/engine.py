"""The one module that knows of wasmtime."""

import ctypes
from collections.abc import Callable
from typing import Any

import wasmtime

from sdt_runtime.machine.native.header import BUDGET

_PAGE = 1 << 16
# wasmtime passes a callback four arguments, which C lets it ignore. It returns a trap, or null.
_Callback = ctypes.CFUNCTYPE(ctypes.c_void_p)


def _driver(pages: int, chunks: int, chunk_size: int) -> str:
    """Calls one chunk after another, until one is not compiled or gets nowhere."""
    budget = f"(i32.load (i32.const {BUDGET}))"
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
        self._imports: dict[str | None, wasmtime.Memory | wasmtime.Func] = {}
        self._callbacks: list[object] = []  # which must live as long as the code that calls them
        exports = self._instantiate(_driver(-(-memory_size // _PAGE), chunks, chunk_size))
        memory, table, run = exports
        assert isinstance(memory, wasmtime.Memory) and isinstance(table, wasmtime.Table)
        assert isinstance(run, wasmtime.Func)
        self._imports["memory"], self._table, self._run = memory, table, run
        address = ctypes.addressof(memory.data_ptr(self._store).contents)
        array = (ctypes.c_ubyte * memory_size).from_address(address)
        # The memory goes when wasmtime's store does, so every view of it has to hold that.
        vars(array)["owner"] = self._store
        self.buffer = memoryview(array).cast("B")

    def offer(self, name: str, call: Callable[[], None]) -> None:
        """Let native code import a function, whose arguments and result are in memory."""
        signature = wasmtime.FuncType([], [])
        try:
            self._imports[name] = self._direct_function(signature, call)
        except (AttributeError, TypeError, ctypes.ArgumentError):
            self._imports[name] = wasmtime.Func(self._store, signature, call)

    def _direct_function(
        self, signature: wasmtime.FuncType, call: Callable[[], None]
    ) -> wasmtime.Func:
        """Through wasmtime's C API, which the package keeps private. `Func` is far slower."""
        api: Any = vars(wasmtime).get("_ffi")
        self._callbacks.append(callback := _Callback(call))
        function = api.wasmtime_func_t()
        api.wasmtime_func_new_unchecked(
            self._store._context(),
            signature.ptr(),
            ctypes.cast(callback, api.wasmtime_func_unchecked_callback_t),
            None,
            ctypes.CFUNCTYPE(None, ctypes.c_void_p)(),  # no finaliser
            ctypes.byref(function),
        )
        return wasmtime.Func._from_raw(function)

    def _instantiate(self, text: str) -> list[object]:
        module = wasmtime.Module(self._store.engine, text)
        imports = [self._imports[each.name] for each in module.imports]
        exports = wasmtime.Instance(self._store, module, imports).exports(self._store)
        return [exports[each.name] for each in module.exports]

    def install(self, number: int, text: str) -> None:
        (function,) = self._instantiate(text)
        self._table.set(self._store, number, function)

    def run(self, pc: int) -> int:
        next_pc: int = self._run(self._store, pc)
        return next_pc
