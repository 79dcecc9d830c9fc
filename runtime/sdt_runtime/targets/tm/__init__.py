"""Louden's Tiny Machine."""
