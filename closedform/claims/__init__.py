"""Turns Python functions, LaTeX and data files into one kind of claim."""
