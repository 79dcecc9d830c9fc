"""Louden's symbolic P-code."""
