"""On a terminal, each line is answered as it is typed."""

import os
import select
import subprocess
import sys

import pytest

from support import sdt_in_process

CALCULATOR = r"""
%token NUM /[0-9]+/ { $$ = int($$) }
%ignore / +/
%%
lines : %empty
      | lines NUM '/' NUM '\n' { print($2 // $4) }
      | lines NUM '\n'         { emit("push", $2) }
      | lines error '\n'       { yyerrok() } ;
"""
PATIENCE = 60  # seconds


class Terminal:
    def __init__(self, *command):
        termios = pytest.importorskip("termios")
        self.screen, own = os.openpty()
        settings = termios.tcgetattr(own)
        settings[3] &= ~termios.ECHO
        termios.tcsetattr(own, termios.TCSANOW, settings)
        self.process = subprocess.Popen(
            [sys.executable, *command], stdin=own, stdout=own, stderr=own
        )
        os.close(own)

    def answer(self, typed, ending):
        os.write(self.screen, typed.encode())
        shown = ""
        while ending not in shown:
            assert select.select([self.screen], [], [], PATIENCE)[0], shown
            shown += os.read(self.screen, 1000).decode().replace("\r", "")
        return shown


@pytest.fixture(params=[["calc.py"], ["-m", "sdt", "translate", "calc.sdt"]])
def terminal(request, folder):
    (folder / "calc.sdt").write_text(CALCULATOR)
    sdt_in_process("build", "calc.sdt")
    terminal = Terminal(*request.param)
    yield terminal
    terminal.process.kill()
    terminal.process.wait()
    os.close(terminal.screen)


def test_answers_code_and_errors_come_at_once(terminal):
    assert terminal.answer("12 / 4\n", "\n") == "3\n"
    assert terminal.answer("5\n", "\n") == "push 5\n"
    for line in 3, 4:
        assert terminal.answer("1 / /\n", "^\n").startswith(
            f"<stdin>:{line}:5: error: unexpected '/'"
        )
    assert terminal.answer("8 / 4\n", "\n") == "2\n"
    os.write(terminal.screen, b"7\x04\x04")
    assert terminal.process.wait(PATIENCE) == 1


def test_an_exception_in_an_action_ends_it_with_its_place(terminal):
    shown = terminal.answer("1 / 0\n", "<stdin>:1:")
    assert "ZeroDivisionError" in shown and "Traceback" not in shown
    assert terminal.process.wait(PATIENCE) == 1
