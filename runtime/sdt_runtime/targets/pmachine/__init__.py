"""The P-machine of Wilhelm and Maurer, in the dialects that courses use."""
