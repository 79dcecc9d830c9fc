import random

import pytest

from sdt_runtime import Registers, run
from support import SEEDS, build

CALCULATOR = r"""
    %target tm
    %token NUM /[0-9]+/
    %left '-'
    %{ from sdt_runtime import Registers %}
    %param count = 2
    %init { registers = Registers(range(count), store=lambda r, slot: emit("ST", r, slot, 6),
                                  load=lambda r, slot: emit("LD", r, slot, 6)) }
    %%
    s : e { registers.release($1); emit("OUT", $1.register); $$ = registers.slots } ;
    e : NUM       { $$ = registers.take(); emit("LDC", $$.register, $1) }
      | e '-' e   { $$ = registers.take($1, $3)
                    emit("SUB", $$.register, $1.register, $3.register) }
      | '(' e ')' { $$ = $2 } ;
"""


def expression(draw, depth):
    if depth == 0 or draw.random() < 0.15:
        return str(draw.randrange(100))
    return f"({expression(draw, depth - 1)}-{expression(draw, depth - 1)})"


@pytest.mark.parametrize("count", [2, 3, 6])
def test_expressions_have_the_value_that_python_gives(count):
    module = build(CALCULATOR)
    for seed in range(SEEDS):
        text = expression(random.Random(seed), 7)
        assert run(module.translate(text, count=count).code).output == f"{eval(text)}\n"


def test_only_what_does_not_fit_is_spilled():
    module = build(CALCULATOR)
    slots = [module.translate("1-(2-(3-4))-(5-(6-7))", count=n).value for n in (2, 3, 4)]
    assert slots == [2, 1, 0]


@pytest.mark.parametrize("seed", range(SEEDS))
def test_values_may_be_used_in_any_order(seed):
    draw, cells, waiting = random.Random(seed), {}, {}
    registers = Registers(
        ["a", "b", "c"],
        store=lambda register, slot: cells.update({slot: cells[register]}),
        load=lambda register, slot: cells.update({register: cells[slot]}),
    )
    for number in range(200):
        if draw.random() < 0.05:
            registers.spill()
            cells.update(a=None, b=None, c=None)
        used = draw.sample([*waiting], min(len(waiting), draw.choice([0, 0, 0, 1, 2, 3])))
        result = registers.take(*used, *used[:1], 7)
        assert [cells[each.register] for each in used] == [waiting.pop(each) for each in used]
        cells[result.register] = waiting[result] = number


def test_a_value_in_place_of_its_register_is_refused():
    module = build(CALCULATOR.replace('"LDC", $$.register', '"LDC", $$'))
    with pytest.raises(ValueError, match=r"<emit its \.register> is not a TM register"):
        module.translate("1")


def test_mistakes_are_explained():
    registers = Registers(["a", "b"], lambda *_: None, lambda *_: None)
    first, second, third = (registers.take() for _ in range(3))
    with pytest.raises(ValueError, match="has been spilled; pass it to take"):
        _ = first.register
    with pytest.raises(ValueError, match="3 values are needed at once"):
        registers.release(first, second, third)
    registers.release(third)
    with pytest.raises(ValueError, match="already been released"):
        registers.take(third)
    for names in "$t0 $t1", [], ["a", "a"]:
        with pytest.raises(ValueError, match="a list of different names"):
            Registers(names, print, print)
