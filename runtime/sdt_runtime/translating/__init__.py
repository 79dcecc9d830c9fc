"""One run of a built module, from its input to a result or an exception."""
