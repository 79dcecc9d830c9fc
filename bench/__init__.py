"""Benchmarks. Each prints ratios from one run; `python -m bench --help` lists them."""
