"""Margin-based feature elimination with support vector machines."""

__version__ = "0.1.0"
