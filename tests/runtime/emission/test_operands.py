"""What `emit` takes as an operand, where jumps go when code moves, and who is blamed."""

import pytest

from sdt_runtime import run
from support import build, sdt

CALLS = {
    "tm": "emit('LDC', 0, {})",
    "pcode": "emit('lod', {})",
    "pmachine": "emit('ujp', {})",
    "tac": "emit('write', {})",
    "accumulator": "emit('CLA', {})",
    "vm": "emit('goto', {})",
}
NO_OPERANDS = {
    "None": "None is no operand",
    "newtemp": "a function is no operand",
    "nextquad": "a function is no operand",
    "lambda: 1": "a function is no operand",
    "int": "a function is no operand",
    "@$": "a place is no operand",
    "('a',)": "a tuple is no operand",
    "type('Node', (), {})()": "a Node is no operand",
}


@pytest.mark.parametrize("target", CALLS)
def test_an_object_that_is_no_operand_is_refused(target):
    arms = (f"'{n}' {{ {CALLS[target].format(x)} }}" for n, x in enumerate(NO_OPERANDS))
    module = build(f"%target {target}\n%%\ns : {' | '.join(arms)} ;")
    for number, message in enumerate(NO_OPERANDS.values()):
        with pytest.raises(TypeError, match=message):
            module.translate(str(number))


def test_backpatch_refuses_one_too():
    module = build("%target tac\n%%\ns : { backpatch(emit('goto', ...), None) } ;")
    with pytest.raises(TypeError, match="None is no operand"):
        module.translate("")


def test_none_is_a_quadruples_blank_and_never_its_operand():
    module = build(
        "%target quads\n%%\ns : { emit('WRITE', 1, None) } | 'x' { emit('WRITE', None) }"
    )
    assert run(module.translate("").code, max_steps=9).output == "1\n"
    with pytest.raises(ValueError, match="None"):
        module.translate("x")


@pytest.mark.parametrize("method", ["__str__", "__repr__"])
def test_an_object_that_says_how_it_is_written_is_an_operand(method):
    module = build(
        f"%target tac\n%%\ns : {{ emit('write', Cell()) }} ;\n%%\nclass Cell:\n"
        f" def {method}(self): return 'x'"
    )
    assert str(module.translate("").code) == "write x"


@pytest.mark.parametrize(
    ("target", "write", "jump"),
    [
        ("pcode", "emit('ldc', {}); emit('wri')", "emit('ujp', ..., '; 7, not 8 or 9')"),
        ("pcode", "emit('ldc', {}); emit('wri')", "emit('ujp 6 ; 6')"),
        ("tac", "emit('write', {})", "emit('if', 5, '==', 5, 'goto', ...)"),
        ("pmachine", "emit('ldc', 'i', {}); emit('out', 'i')", "emit('ujp', ...)"),
    ],
)
def test_only_the_jumps_own_number_follows_code_that_moves(target, write, jump):
    module = build(
        f"""%target {target}
        %{{ from sdt_runtime import begin_aside, end_aside, place %}}
        %%
        s : {{ begin_aside(); {write.format(1)}; body = end_aside()
              over = {jump}; place(body)
              {"backpatch(over, nextquad())" if "..." in jump else "assert nextquad() == 6"}
              {write.format(2)}; {"emit('stp')" if target == "pmachine" else ""} }} ;"""
    )
    assert run(module.translate("").code, max_steps=99).output.strip() == "2"


DIVIDE = "emit('q', '=', a, '/', b)"


@pytest.mark.parametrize(
    ("rules", "start"),
    [
        (f"s : pair* {{ for a, b in $1: {DIVIDE} }}", "in.txt (listing):2:1"),
        (f"s : pair* done ; done : {{ for a, b in $0: {DIVIDE} }}", "in.txt (listing):2:1"),
        (f"s : ( pair {{ a, b = $1; {DIVIDE} }} )*", "in.txt:2:1"),
    ],
)
def test_a_fault_blames_no_innocent_line(folder, rules, start):
    (folder / "g.sdt").write_text(
        f"%target tac\n%token N /[0-9]/\n%ignore /\\s/\n%%\n{rules} ;\n"
        "pair : N '/' N { $$ = $1, $3 } ;"
    )
    (folder / "in.txt").write_text("4/2\n1/\n0\n6/3\n")
    said = sdt("run", "--grammar", "g.sdt", "in.txt", "--max-steps", "99").stderr
    assert said.startswith(f"{start}: error: division by zero")
    assert ("for lines 1 to 4 of in.txt" in said) == ("listing" in start)
