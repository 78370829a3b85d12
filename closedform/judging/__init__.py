"""Compares what a claim gives with what the oracles establish."""
