"""What MIPS and RISC-V share. A machine is an `Architecture` and a subclass of `RiscMachine`.

text -> asm_tokens -> macros -> asm_operands -> architecture -> assembler -> risc_machine
                                          meanings -> interpreting, risc_block
"""
