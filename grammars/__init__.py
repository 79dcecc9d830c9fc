"""The grammars that come with sdt, the files that they include, and sample programs."""
