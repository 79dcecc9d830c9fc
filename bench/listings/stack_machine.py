"""A target as a course would write its own."""

from sdt_runtime.target import Fault, Label, Machine, Target


class Stack(Machine):
    def start(self) -> None:
        self.stack = self.registers["stack"] = []

    def op_push(self, number: int) -> None:
        self.stack.append(number)

    def op_load(self, name: str) -> None:
        self.stack.append(self.memory.get(name, 0))

    def op_store(self, name: str) -> None:
        self.memory[name] = self.stack.pop()

    def op_read(self, name: str) -> None:
        self.memory[name] = self.read_integer()

    def op_write(self) -> None:
        self.write(f"{self.stack.pop()}\n")

    def op_add(self) -> None:
        self.stack.append(self.stack.pop(-2) + self.stack.pop())

    def op_sub(self) -> None:
        self.stack.append(self.stack.pop(-2) - self.stack.pop())

    def op_mul(self) -> None:
        self.stack.append(self.stack.pop(-2) * self.stack.pop())

    def op_div(self) -> None:
        if not self.stack[-1]:
            raise Fault("division by zero")
        self.stack.append(self.stack.pop(-2) // self.stack.pop())

    def op_less(self) -> None:
        self.stack.append(int(self.stack.pop(-2) < self.stack.pop()))

    def op_equal(self) -> None:
        self.stack.append(int(self.stack.pop(-2) == self.stack.pop()))

    def op_jump(self, to: Label) -> None:
        self.jump(to)

    def op_jz(self, to: Label) -> None:
        if not self.stack.pop():
            self.jump(to)

    def op_halt(self) -> None:
        self.halt()


target = Target("stack", Stack, extension=".stk")
