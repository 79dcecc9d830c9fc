"""`%target pcode`"""

from sdt_runtime.machine.line_emitter import LineCode, LineEmitter
from sdt_runtime.targets.pcode.pcode_reader import read_line


class PcodeCode(LineCode):
    target = "pcode"


class PcodeEmitter(LineEmitter):
    label_op = "lab"
    code_class = PcodeCode
    reader = staticmethod(read_line)
