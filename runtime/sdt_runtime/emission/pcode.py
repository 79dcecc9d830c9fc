"""`%target pcode`"""

from sdt_runtime.emission.lines import LineCode, LineEmitter
from sdt_runtime.intermediate.pcode import read_line


class PcodeCode(LineCode):
    target = "pcode"


class PcodeEmitter(LineEmitter):
    label_op = "lab"
    code_class = PcodeCode
    reader = staticmethod(read_line)
