"""From three-address code to MIPS and RISC-V."""
