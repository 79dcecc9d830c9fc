import os
import subprocess
import sys

import pytest


def completions(line, folder):
    asked = {"COMP_WORDS": line, "COMP_CWORD": str(len(line.split()) - 1)}
    environment = os.environ | asked | {"_SDT_COMPLETE": "bash_complete"}
    command = [sys.executable, "-m", "sdt"]
    return subprocess.check_output(command, env=environment, cwd=folder, text=True).split()


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("sdt tr", ["plain,translate"]),
        ("sdt run --max", ["plain,--max-steps"]),
        ("sdt run --machine p", ["plain,pcode", "plain,pmachine"]),
        ("sdt run tiny_t", ["file,tiny_t"]),
        ("sdt translate tiny_t", ["plain,tiny_tac", "plain,tiny_tm", "plain,tiny_tree"]),
        ("sdt translate pas", ["file,pas"]),
    ],
)
def test_a_shell_is_offered_commands_options_grammars_and_files(line, offered, tmp_path):
    (tmp_path / "passes.sdt").touch()
    assert completions(line, tmp_path) == offered
