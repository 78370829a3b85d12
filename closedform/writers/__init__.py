"""Formats results and matrices. Nothing here judges."""
