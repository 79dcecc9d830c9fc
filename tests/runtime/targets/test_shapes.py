"""Reading three-address code by its shape gives what reading each instruction gives."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sdt_runtime.targets.tac.names import Generated, Temporary
from sdt_runtime.targets.tac.quadruples import as_quadruple
from sdt_runtime.targets.tac.tac_emitter import QuadsEmitter, TacEmitter
from sdt_runtime.text.listings import BadLine
from support import SEEDS

NAMES = ["x", "é", "v1", "t1", "$t1", "$x", "L2", "push", "mod", "goto", "NULL", "_", "true", " y"]
NUMBERS = [0, 1, 7, -1, 2**31, True, "5", "-5", "007", "4294967295", "4294967296", "1.5"]
OTHERS = [Temporary(3), Generated("L1"), "&x", "a[i]", "x + 1", "{", "size(x)", "", "-", None]
TEXTS = """
    @ = @; @ := @ + @; @ = @ mod @; @ = @ and @; @ = - @; @ = not @; @ = & @; @ = * @; * @ = @;
    @ = @ [ @ ]; @ [ @ ]= @; @ = call @ , @; call @ @; call @; if @ goto @; ifFalse @ < @ goto @;
    goto @; label @; entry @; CALL @; RETURN @ @; return; read @; write @; var @ @; @ @; halt
"""
QUADS = """
    ADD @ @ @; assign @ @; + @ @ @; GET_ELEMENT @ @ @; GOTO @; LABEL @; IF_LT @ @ @; INVOKE @ @ @;
    INVOKE @ @; LEAVE @; RETURN @ @; HALT; var @ @; @ @; ASSIGN @ @ @
"""


@st.composite
def instructions(draw, forms):
    operands = st.sampled_from([*NAMES, *NUMBERS, *OTHERS]) | st.sampled_from(["a", "b", 2])
    words = draw(st.sampled_from(forms.split(";"))).split()
    return tuple(draw(operands) if word == "@" else word for word in words)


def outcome(read):
    try:
        return repr(read())
    except BadLine as bad:
        return str(bad)


@pytest.mark.parametrize(
    ("emitter", "forms", "text_of"),
    [(TacEmitter, TEXTS, str), (QuadsEmitter, QUADS, lambda quad: as_quadruple(quad, True))],
    ids=["tac", "quads"],
)
@settings(max_examples=20 * SEEDS)
@given(data=st.data())
def test_a_shape_gives_the_same_line_and_subject(emitter, forms, text_of, data):
    parts, notation = data.draw(instructions(forms)), emitter.notation.shapes

    def read_in_full():
        quad = notation.quad_of(parts)
        return text_of(quad), quad.op, quad.role, quad.subject

    assert outcome(lambda: (notation.line(parts), *notation.outline(parts))) == outcome(
        read_in_full
    )
