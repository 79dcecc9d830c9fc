"""The three-address code of Nanjing University's compiler course, in `.ir` files."""
