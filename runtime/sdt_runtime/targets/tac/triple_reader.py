"""Triples: `(op,a,b)`, where `(3)` stands for the result of triple 3, or for its place."""

import re
from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any, NamedTuple

from sdt_runtime.machine.named.declarations import DIRECTIVES, read_declaration
from sdt_runtime.machine.named.operators import BINARY, UNARY
from sdt_runtime.targets.tac.quad import BRANCHES, Quad, Ref
from sdt_runtime.targets.tac.quadruples import Vocabulary, filled_fields, quad_of
from sdt_runtime.targets.tac.tac_tokens import name, operand, tokens_of
from sdt_runtime.text.listings import BadLine

REFERENCE = re.compile(r"(?<![^,\s])\(\s*([0-9]{1,9})\s*\)")
_ARITIES = {**dict.fromkeys([*BINARY, "=[]"], 2), **dict.fromkeys([*UNARY, "=*"], 1)}
_ELEMENT = ("index", "[]=")  # names the element that a later assignment sets


class Triple(NamedTuple):
    number: int
    word: str
    fields: str


def is_only_a_triple(word: str, fields: str) -> bool:
    """Whether it could be no quadruple."""
    if word in DIRECTIVES:
        return True
    if fields.count(",") > 1 and "field_offset" not in fields:
        return False
    if REFERENCE.search(fields):
        return True
    try:
        op = Vocabulary(result_first=False).op(word)
        return len(filled_fields(tokens_of(fields))) == _ARITIES.get(op) and "," in fields
    except BadLine:
        return False


class Triples:
    """Each triple becomes one instruction, and its result a temporary with its number."""

    def __init__(self, triples: Sequence[Triple], vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._triples: Mapping[int, Triple] = {each.number: each for each in triples}
        taken = {x for each in triples for x in re.findall(r"\bt[0-9]+\b", each.fields)}
        shifts = (0 if digits == 1 else 10**digits for digits in count(1))
        self._shift = next(
            x for x in shifts if taken.isdisjoint(f"t{x + n}" for n in self._triples)
        )

    def _temporary(self, number: int) -> str:
        return f"t{self._shift + number}"

    def _result_of(self, number: int) -> str:
        if (triple := self._triples.get(number)) is None:
            raise BadLine(f"there is no triple ({number})")
        is_plain = triple.word.lower() not in (*DIRECTIVES, *_ELEMENT)
        if not is_plain or self._vocabulary.op(triple.word) not in (*_ARITIES, "call"):
            raise BadLine(f"triple ({number}) is {triple.word}, which has no result")
        return self._temporary(number)

    def _values(self, fields: str) -> list[Any]:
        named = REFERENCE.sub(lambda found: self._result_of(int(found[1])), fields)
        return filled_fields(tokens_of(named))

    def quad(self, triple: Triple) -> Quad:
        """Raises BadLine."""
        number, word, fields = triple
        if word in DIRECTIVES:
            words = " ".join(each for each in fields.split(",") if each.strip() != "_")
            return Quad(word, subject=read_declaration(word, words))
        if word.lower() in _ELEMENT:
            return Quad("=", self._temporary(number), (operand(self._element(triple)[1]),))
        op = self._vocabulary.op(word)
        if op == "=":
            return self._assignment(word, fields)
        if op in BRANCHES:
            tests, _, goal = fields.rpartition(",")
            given = [*self._values(tests), *tokens_of(REFERENCE.sub(r"\1", goal))]
        else:
            is_jump = op in ("goto", "CALL")
            given = self._values(REFERENCE.sub(r"\1", fields) if is_jump else fields)
        if op == "-" and len(given) == 1:
            op = "neg"
        if op in _ARITIES and len(given) != _ARITIES[op]:
            wanted = ",".join([word, *["operand"] * _ARITIES[op]])
            raise BadLine(f"wrong operands for {word}; as a triple, write ({wanted})")
        if op in (*_ARITIES, "call"):
            given.append(self._temporary(number))
        return quad_of(op, word, given, result_first=False)

    def _element(self, triple: Triple) -> list[Any]:
        if len(given := self._values(triple.fields)) != 2:
            raise BadLine(
                f"wrong operands for {triple.word}; write ({triple.word},array,subscript)"
            )
        return given

    def _assignment(self, word: str, fields: str) -> Quad:
        if self._vocabulary.result_first:
            place, _, value = fields.partition(",")
        else:
            value, _, place = fields.rpartition(",")
        if len(given := self._values(value)) != 1 or not place.strip():
            raise BadLine(f"wrong operands for {word}; it takes a value and a variable")
        if not (found := REFERENCE.fullmatch(place.strip())):
            return quad_of("=", word, [*given, *self._values(place)], result_first=False)
        element = self._triples.get(int(found[1]))
        if element is None or element.word.lower() not in _ELEMENT:
            raise BadLine(f"{found[0]} cannot be assigned to; only a variable or an element can")
        array, index = Ref(name(self._element(element)[0])), self._temporary(element.number)
        return Quad("[]=", None, (array, index, operand(given[0])))
