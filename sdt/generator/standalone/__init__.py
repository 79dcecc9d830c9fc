"""`sdt build --standalone`: a built module, with the parts of the runtime that it can reach."""
