"""The instructions of a `Machine`, as its methods and their annotations give them."""

import inspect
import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, get_type_hints

from sdt_runtime.machine.definition import BadTarget, Machine
from sdt_runtime.machine.operand_kinds import LABEL_NAME, Kind, Reference, kind_of
from sdt_runtime.machine.own_streams import refuse_python_streams
from sdt_runtime.machine.standard_listing import LABEL, standard_line
from sdt_runtime.text.diagnostics import counted, listed, quoted, suggestion
from sdt_runtime.text.listings import BadLine

_PREFIX = "op_"
_KINDS = "int, float, str or Label"
_FEW = 12


class Form(NamedTuple):
    op: str
    method: str
    names: list[str]
    kinds: list[Kind]
    required: int
    defaults: list[Any]  # of the operands after those
    repeats_last: bool  # it ends with *operands


class Operation(NamedTuple):
    """One instruction, read and checked. A label has no method, and its name is its operand."""

    method: str | None
    operands: tuple[Any, ...]
    text: str

    @property
    def references(self) -> list[str | int]:
        return [operand.to for operand in self.operands if type(operand) is Reference]


class InstructionSet:
    """Raises BadTarget."""

    def __init__(self, machine: type[Machine], has_semicolon_comments: bool = True) -> None:
        _refuse_shared_state(machine)
        self._comment_hint = "; a comment starts with ;" if has_semicolon_comments else ""
        methods = [name for name in dir(machine) if name.startswith(_PREFIX)]
        self.forms = {name.removeprefix(_PREFIX): _form(machine, name) for name in methods}
        if not self.forms:
            message = f"{machine.__name__} has no instruction; each is a method, such as op_add"
            raise BadTarget(message)
        refuse_python_streams(machine)
        self._folded = {op.lower(): form for op, form in self.forms.items()}

    def in_full(self, method: str, operands: Sequence[Any]) -> tuple[Any, ...]:
        """An instruction's op in its first spelling, and its operands with those left out."""
        form = self.forms[method.removeprefix(_PREFIX)]
        return (form.op, *operands, *form.defaults[len(operands) - form.required :])

    def decode(self, op: str, operands: Sequence[str]) -> Operation:
        """Raises BadLine."""
        if op == LABEL:
            if len(operands) != 1 or not re.fullmatch(LABEL_NAME, operands[0]):
                raise BadLine("a label is one name, such as L1")
            return Operation(None, (operands[0],), f"{operands[0]}:")
        form = self.forms.get(op) or self._folded.get(op.lower())
        if form is None:
            ops = [*self.forms]
            near = suggestion(op, [*ops, LABEL])
            near = near or (f"; there are {listed(ops, 'and')}" if len(ops) <= _FEW else "")
            raise BadLine(f"there is no instruction {quoted(op)}{near}")
        if len(operands) > len(form.kinds) and not form.repeats_last:
            raise BadLine(_too_many(form, self._comment_hint))
        values = []
        for number in range(max(len(operands), form.required)):
            kind = form.kinds[min(number, len(form.kinds) - 1)]
            text = operands[number] if number < len(operands) else None
            values.append(_read(kind, text, " ".join([form.op, *operands[:number]])))
        return Operation(form.method, tuple(values), standard_line(form.op, operands))


def _read(kind: Kind, text: str | None, before: str) -> Any:
    if text is not None:
        try:
            return kind.read(text)
        except ValueError:
            pass
    found = "nothing" if text is None else quoted(text)
    raise BadLine(f"found {found} after {before}; expected {kind.wanted}")


def _too_many(form: Form, comment_hint: str) -> str:
    if not form.kinds:
        return f"{form.op} takes no operand{comment_hint}"
    return f"{form.op} takes {counted(len(form.kinds), 'operand')}: {', '.join(form.names)}"


def _form(machine: type[Machine], name: str) -> Form:
    method = inspect.getattr_static(machine, name)
    if not inspect.isfunction(method):
        raise BadTarget(f"{name} has to be a plain method: def {name}(self)")
    if name == _PREFIX + LABEL:
        raise BadTarget(f"sdt places the labels itself; remove {name}", method)
    if inspect.isgeneratorfunction(method) or inspect.iscoroutinefunction(method):
        raise BadTarget(f"{name} would never run: it may not yield, or be async", method)
    parameters = [*inspect.signature(method).parameters.values()]
    if not parameters or (parameters[0].name != "self" and parameters[0].name in _hints(method)):
        raise BadTarget(f"the first parameter of {name} has to be self", method)
    operands = parameters[1:]
    rest = inspect.Parameter.VAR_POSITIONAL
    # Another spelling, as in `op_plus = op_add`, is listed as the first.
    is_alias = getattr(machine, method.__name__, None) is method
    own = method.__name__ if is_alias and method.__name__.startswith(_PREFIX) else name
    return Form(
        op=own.removeprefix(_PREFIX),
        method=name,
        names=[each.name for each in operands],
        kinds=[_kind(method, name, each) for each in operands],
        required=sum(each.default is each.empty and each.kind is not rest for each in operands),
        defaults=[each.default for each in operands if each.default is not each.empty],
        repeats_last=any(each.kind is rest for each in operands),
    )


def _hints(method: Callable[..., Any]) -> dict[str, Any]:
    try:
        return get_type_hints(method, include_extras=True)
    except (NameError, SyntaxError, TypeError, AttributeError) as failure:
        raise BadTarget(f"an annotation cannot be read: {failure}", method) from None


def _kind(method: Callable[..., Any], name: str, operand: inspect.Parameter) -> Kind:
    if operand.kind in (operand.KEYWORD_ONLY, operand.VAR_KEYWORD):
        raise BadTarget(f"{operand.name} cannot be given: operands go by position", method)
    hints = _hints(method)
    if operand.name not in hints:
        message = f"{name} does not say what {operand.name} is; annotate it with {_KINDS}"
        raise BadTarget(f"{message}, as in {operand.name}: int", method)
    if (kind := kind_of(hints[operand.name])) is None:
        shown = inspect.formatannotation(hints[operand.name])
        raise BadTarget(f"{operand.name} cannot be a {shown}; an operand is {_KINDS}", method)
    return kind


def _refuse_shared_state(machine: type[Machine]) -> None:
    """What one run left there, the next would find; and stepping back runs a program again."""
    for owner in machine.__mro__:
        for name, value in vars(owner).items():
            is_state = isinstance(value, list | dict | set) and not name.startswith("__")
            if is_state and (not value or name in ("registers", "memory")):
                raise BadTarget(
                    f"all runs would share {owner.__name__}.{name};"
                    f" set self.{name} in a method start(self) instead"
                )
