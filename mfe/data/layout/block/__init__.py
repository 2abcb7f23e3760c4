"""Blocks of values, with annotation above and beside them."""
