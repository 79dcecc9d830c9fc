"""The rules that have no action, as sly and PLY both take them."""

KEYWORDS = ("else", "if", "int", "return", "void", "while")
LITERALS = "+-*/=;,()[]{}"
RULES = {
    "program": ["declaration", "program declaration"],
    "declaration": ["variable", "declared '(' VOID ')' block", "declared '(' parameters ')' block"],
    "parameters": ["parameter", "parameters ',' parameter"],
    "variable": ["declared ';'", "declared '[' NUM ']' ';'"],
    "parameter": ["declared", "declared '[' ']'"],
    "block": ["'{' variables statements '}'"],
    "variables": ["", "variables variable"],
    "statements": ["", "statements statement"],
    "statement": [
        *["';'", "exp ';'", "block", "RETURN ';'", "RETURN exp ';'", "WHILE '(' exp ')' statement"],
        *["IF '(' exp ')' statement", "IF '(' exp ')' statement ELSE statement"],
    ],
    "exp": ["place '=' exp", "sum", "sum RELATION sum"],
    "place": ["used", "used '[' exp ']'"],
    "sum": ["product", "sum '+' product", "sum '-' product"],
    "product": ["atom", "product '*' atom", "product '/' atom"],
    "atom": ["'(' exp ')'", "place", "NUM", "used '(' ')'", "used '(' arguments ')'"],
    "arguments": ["exp", "arguments ',' exp"],
}
