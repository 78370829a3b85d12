"""Reads users' text files and saved matrices."""
