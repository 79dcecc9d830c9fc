"""Compares a standalone module with the ordinary one."""

import pickle
import random
import re
import runpy
import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import SimpleNamespace

from support import in_process


def imported(path, name, monkeypatch):
    spec = spec_from_file_location(name, path)
    module = module_from_spec(spec)
    monkeypatch.setitem(sys.modules, name, module)
    spec.loader.exec_module(module)
    return module


def parts_in(text):
    return re.findall(r'@yy_*part\("(.*)"\)', text)


def slips(text, count=2):
    """The text with one word lost, doubled, misspelt or followed by a stray character."""
    chance, words = random.Random(text), [*re.finditer(r"\w+|\S", text)]
    for _ in range(count if words else 0):
        start, end = chance.choice(words).span()
        word = text[start:end]
        changed = chance.choice(["", f"{word} {word}", word[::-1], f"{word}\u201c"])
        yield text[:start] + changed + text[end:]


def _facts(diagnostics):
    return [(*x, x.kind, x.found, str(x.place), x.place.start, x.place.end) for x in diagnostics]


def _result(result):
    return result and (str(result.code), result.code.target, _facts(result.warnings))


def outcome(module, function, *arguments):
    try:
        given = getattr(module, function)(*arguments)
        if function == "tokenize":
            return [(token.type, str(token.place), token.place.text) for token in given]
        return _result(given)
    except module.TranslationError as failure:
        unpickled = pickle.loads(pickle.dumps(failure))
        assert _facts(unpickled.diagnostics) == _facts(failure.diagnostics)
        return str(failure), _facts(failure.diagnostics), _result(failure.partial)
    except Exception as failure:
        assert not isinstance(failure, ImportError | NameError)
        return type(failure).__name__, str(failure), getattr(failure, "__notes__", ())


def _script(path, file):
    done = in_process(lambda: runpy.run_path(path, run_name="__main__"), ["g.py", file])
    return done.returncode, done.stdout, done.stderr


def assert_alike(ordinary_path, standalone_path, texts, monkeypatch):
    """The texts, the first of which is right, and slips of that one."""
    text = Path(standalone_path).read_text("utf-8")
    assert not re.search(r"(?m)^\s*(from|import) sdt|class \w*CoreMachine", text)
    ordinary = imported(ordinary_path, "ordinary", monkeypatch)
    alone = imported(standalone_path, "alone", monkeypatch)
    for part in parts_in(text):
        next(x for name, x in vars(alone).items() if re.fullmatch("yy_*import", name))(part)
    tokens = [SimpleNamespace(type=word, value=word) for word in texts[0].split()[:3]]
    calls = [("translate", x) for x in [*texts, *slips(texts[0]), "", texts[0] + " " * 3000]]
    calls += [("translate_tokens", tokens), ("tokenize", texts[-1])]
    calls += [("translate_lines", text.splitlines(keepends=True)) for text in texts]
    for call in calls:
        assert outcome(alone, *call) == outcome(ordinary, *call), call
    Path("input.txt").write_text(texts[-1], "utf-16")
    assert _script(standalone_path, "input.txt") == _script(ordinary_path, "input.txt")
