"""The addresses, in front of a store's cells, at which native code and Python trade values."""

# Words of 8 bytes.
BUDGET = 0  # the steps that are left
FUEL = 8  # what is left for slow instructions, in cells moved, so that Ctrl-C is felt
GAP_COUNT = 16
TEXT_END = 24  # the address after the last character in TEXT
CURSOR = 32  # the address of the next character in INPUT
INPUT_END = 40
NUMERALS_END = 48  # a numeral that starts before this address is in INPUT whole
ARGUMENTS = 56  # two reals for a host function; the first is replaced by its result
REGISTERS = 72

# A real's numeral in ASCII, filled up with spaces, for the host to convert.
NUMERAL, NUMERAL_SIZE = 256, 48

# For each gap in the text, three words: how to format a value, the value, and where it goes.
MOST_GAPS = 1 << 13
STYLES = 1 << 12
VALUES = STYLES + 8 * MOST_GAPS
OFFSETS = VALUES + 8 * MOST_GAPS

# Characters of 4 bytes: the text that waits to be written, and a stretch of the input.
MOST_CHARACTERS = 1 << 16
TEXT = OFFSETS + 8 * MOST_GAPS
INPUT = TEXT + 8 * MOST_CHARACTERS
