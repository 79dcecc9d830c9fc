"""The modules built from the bundled grammars. `make generated` writes them."""
