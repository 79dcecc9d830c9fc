"""The scanner for input that is more than one fixed text: streams, includes and layout."""
