"""The addresses, in front of a store's cells, at which native code and Python trade values."""

# Words of 8 bytes.
BUDGET = 0  # the steps that are left
FUEL = 8  # what is left for slow instructions, in cells moved, so that Ctrl-C is felt
PRINTED = 16  # how many styles and values are waiting to be written
SPELT = 24  # the address after the last character in SPELLINGS
CURSOR = 32  # the address of the next character in INPUT
INPUT_END = 40
NUMERALS_END = 48  # a numeral that starts before this address is in INPUT whole
ARGUMENTS = 56  # two reals for a host function; the first is replaced by its result
REGISTERS = 72

# A real's numeral in ASCII, filled up with spaces, for the host to convert.
NUMERAL, NUMERAL_SIZE = 256, 48

# For each thing printed, a word that says how and a word that says what.
MOST_PRINTED = 1 << 14
STYLES = 1 << 12
VALUES = STYLES + 8 * MOST_PRINTED

# Characters of 4 bytes: those of printed strings, and a stretch of the input.
MOST_CHARACTERS = 1 << 16
SPELLINGS = VALUES + 8 * MOST_PRINTED
INPUT = SPELLINGS + 4 * MOST_CHARACTERS
