"""Reads LaTeX into a tree, and evaluates, prints and repairs that tree."""
