"""Works out expressions of plain data, such as `["ID"] + list(reserved.values())`.

Nothing of the program is called: only the built-ins and methods named here, on plain data.
"""

import ast
import operator
import re
import string
from collections.abc import Callable, Iterator
from typing import Any

Lookup = Callable[[str], Any]

_LONGEST = 1_000_000
_MOST_STEPS = 200_000
_DATA = (str, int, float, list, tuple, set, frozenset, dict, type(None))
_BUILT_INS = (list, tuple, dict, str, len, repr, sorted, min, max, chr, ord, int, bool, any, all)
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{each.__name__: each for each in _BUILT_INS},
    "set": set,
    "frozenset": frozenset,
    "zip": lambda *lists: list(zip(*lists, strict=False)),
    "reversed": lambda items: list(reversed(items)),
}
_METHODS = {"keys", "values", "items", "get", "copy", "union", "difference", "append", "extend"}
_METHODS |= {"update", "add", "remove", "insert", "upper", "lower", "capitalize", "title", "join"}
_METHODS |= {"split", "strip", "lstrip", "rstrip", "replace", "format", "startswith", "endswith"}
_OPERATORS: dict[type[ast.AST], Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mod: operator.mod,
    ast.FloorDiv: operator.floordiv,
    ast.BitOr: operator.or_,
    ast.USub: operator.neg,
    ast.Not: operator.not_,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.In: lambda item, items: item in items,
    ast.NotIn: lambda item, items: item not in items,
}
STANDARD_MODULES: dict[str, dict[str, Any]] = {
    "re": {"escape": re.escape, **{k: int(v) for k, v in re.RegexFlag.__members__.items()}},
    "string": {k: v for k, v in vars(string).items() if isinstance(v, str) and k[0] != "_"},
}


class Unknown(Exception):
    """Only running the program would tell."""


class Scope:
    """Something with attributes: a module, or a class and its instances."""

    def get(self, name: str) -> Any:
        raise Unknown


def value_of(node: ast.expr, lookup: Lookup) -> Any:
    try:
        return _Evaluation().value(node, lookup)
    except (TypeError, ValueError, LookupError, ArithmeticError, AttributeError, RecursionError):
        raise Unknown from None


def bindings(target: ast.expr, value: Any) -> dict[str, Any]:
    """What a loop's target takes from one item."""
    if isinstance(target, ast.Name):
        return {target.id: value}
    if isinstance(target, ast.Tuple | ast.List) and isinstance(value, tuple | list):
        pairs = zip(target.elts, value, strict=False)
        return {name: x for pair in pairs for name, x in bindings(*pair).items()}
    raise Unknown


class _Evaluation:
    def __init__(self) -> None:
        self._steps = 0

    def value(self, node: ast.expr, lookup: Lookup) -> Any:
        self._steps += 1
        found = self._value(node, lookup)
        is_long = isinstance(found, str | list | tuple) and len(found) > _LONGEST
        if is_long or self._steps > _MOST_STEPS:
            raise Unknown
        return found

    def _value(self, node: ast.expr, lookup: Lookup) -> Any:
        def of(part: ast.expr | None) -> Any:
            return part and self.value(part, lookup)

        match node:
            case ast.Constant(value):
                return value
            case ast.Name(name):
                return lookup(name)
            case ast.Attribute(owner, name) if isinstance(scope := of(owner), Scope):
                return scope.get(name)
            case ast.List(items) | ast.Tuple(items) | ast.Set(items):
                kind = {ast.List: list, ast.Tuple: tuple, ast.Set: set}[type(node)]
                return kind(self._items(items, lookup))
            case ast.Dict(keys, values):
                parts = zip(keys, values, strict=True)
                tables = ({of(k): of(v)} if k else of(v) for k, v in parts)
                return {k: v for table in tables for k, v in table.items()}
            case ast.BinOp(left, op, right):
                return _OPERATORS[type(op)](of(left), of(right))
            case ast.UnaryOp(op, operand):
                return _OPERATORS[type(op)](of(operand))
            case ast.Compare(left, ops, rights):
                sides = [of(left), *map(of, rights)]
                return all(_OPERATORS[type(op)](*sides[n : n + 2]) for n, op in enumerate(ops))
            case ast.BoolOp(op, operands):
                for operand in operands:
                    if bool(last := of(operand)) == isinstance(op, ast.Or):
                        break
                return last
            case ast.IfExp(test, body, otherwise):
                return of(body if of(test) else otherwise)
            case ast.Subscript(owner, index):
                return of(owner)[of(index)]
            case ast.Slice(lower, upper, step):
                return slice(of(lower), of(upper), of(step))
            case ast.JoinedStr(pieces):
                return "".join(map(of, pieces))
            case ast.FormattedValue(inner, -1, None) if isinstance(text := of(inner), str | int):
                return str(text)
            case ast.ListComp(item, loops) | ast.GeneratorExp(item, loops):
                return [self.value(item, inner) for inner in self._rounds(loops, lookup)]
            case ast.SetComp(item, loops):
                return {self.value(item, inner) for inner in self._rounds(loops, lookup)}
            case ast.DictComp(key, item, loops):
                rounds = self._rounds(loops, lookup)
                return {self.value(key, inner): self.value(item, inner) for inner in rounds}
            case ast.Call():
                return self._call(node, lookup)
        raise Unknown

    def _items(self, nodes: list[ast.expr], lookup: Lookup) -> Iterator[Any]:
        for node in nodes:
            if isinstance(node, ast.Starred):
                yield from self.value(node.value, lookup)
            else:
                yield self.value(node, lookup)

    def _rounds(self, loops: list[ast.comprehension], lookup: Lookup) -> Iterator[Lookup]:
        if not loops:
            yield lookup
            return
        for item in self.value(loops[0].iter, lookup):
            own = bindings(loops[0].target, item)

            def inner(name: str, own: dict[str, Any] = own) -> Any:
                return own[name] if name in own else lookup(name)

            if all(self.value(test, inner) for test in loops[0].ifs):
                yield from self._rounds(loops[1:], inner)

    def _call(self, call: ast.Call, lookup: Lookup) -> Any:
        match call.func, call.args:
            case ast.Name("map"), [ast.Attribute(ast.Name("str"), name), items] if name in _METHODS:
                return [getattr(str, name)(item) for item in self.value(items, lookup)]
            case ast.Name("map"), [ast.Lambda(ast.arguments(args=[only]), body), items]:
                loop = ast.comprehension(ast.Name(only.arg), items, [], 0)
                return self.value(ast.ListComp(body, [loop]), lookup)
            case ast.Name(name), _ if name in _FUNCTIONS:
                function = _FUNCTIONS[name]
            case ast.Attribute(owner, name), _ if name in _METHODS:
                if not isinstance(data := self.value(owner, lookup), _DATA):
                    raise Unknown
                function = getattr(data, name)
            case _:
                function = self.value(call.func, lookup)
                if isinstance(function, Scope):
                    return function  # an instance has what its class has
                if function is not re.escape:
                    raise Unknown
        keywords = {str(each.arg): self.value(each.value, lookup) for each in call.keywords}
        return function(*self._items(call.args, lookup), **keywords)
