"""Three-address code: one model of an instruction, and the forms in which it is written."""
