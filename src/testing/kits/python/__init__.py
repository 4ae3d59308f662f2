"""Runs around a Python test file."""
