import json
from pathlib import Path

from support import sdt_in_process

# Read with the result first, this prints 0.
GRAMMAR = """%token NUM /[0-9]+/
%ignore /\\s+/
%%
s : NUM {
    emit("(READ,a)"); emit("(READ,b)"); emit("(READ,c)"); emit("(SUB,a,b,c)"); emit("(WRITE,c)")
} ;
"""


def test_an_assignment_can_name_a_dialect(folder):
    (folder / "g.sdt").write_text(
        "%target tac\n%token NUM /[0-9]+/\n%%\ns : NUM { emit('write', 5) } ;"
    )
    (folder / "one.txt").write_text("1")
    (folder / "one.in").write_text("7 2 0")
    assert sdt_in_process("new", "course", "--from", "g.sdt", "--test", "one.txt").returncode == 0
    (folder / "class/ann").mkdir(parents=True)
    (folder / "class/ann/translator.sdt").write_text(GRAMMAR)
    settings = Path("course/assignment.toml")
    original, marks = settings.read_text(), []
    for machine in "tac", "result-last":
        settings.write_text(original.replace('machine = "tac"', f'machine = "{machine}"'))
        (mark,) = json.loads(sdt_in_process("grade", "course", "class", "--json").stdout)
        marks.append(mark["score"])
    assert marks == [0, 1]
