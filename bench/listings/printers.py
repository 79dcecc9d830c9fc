"""The helpers that the peers' actions call. Each appends one finished line, and checks nothing."""

from itertools import count

AC, AC1, GP, MP, PC = 0, 1, 5, 6, 7

code: list = []
nextquad = code.__len__
_temporaries = _labels = count(1)


def begin() -> None:
    global _temporaries, _labels
    code.clear()
    _temporaries, _labels = count(1), count(1)


def newtemp():
    return f"t{next(_temporaries)}"


def genLabel():
    return f"L{next(_labels)}"


def emitRO(op, r, s, t):
    code.append(f"{len(code):3}:  {op:>5}  {r},{s},{t}")


def emitRM(op, r, d, s):
    code.append(f"{len(code):3}:  {op:>5}  {r},{d}({s})")


def emitRM_Abs(op, r, to):
    at = len(code)
    code.append(f"{at:3}:  {op:>5}  {r},{to - at - 1}({PC})")


def emitHole(op, r):
    code.append((op, r))
    return len(code) - 1


def backpatch(at, to):
    op, r = code[at]
    code[at] = f"{at:3}:  {op:>5}  {r},{to - at - 1}({PC})"


emitLine = code.append


def emitOperand(op, operand):
    code.append(f"{op} {operand}")


def emitLabel(name):
    code.append(f"{name}:")


def emitCopy(result, value):
    code.append(f"{result} = {value}")


def emitOperation(result, left, op, right):
    code.append(f"{result} = {left} {op} {right}")


def emitBranch(value, label):
    code.append(f"if_false {value} goto {label}")


def emitQuad(op, result="NULL", left="NULL", right="NULL"):
    code.append(f"({op},{result},{left},{right})")
