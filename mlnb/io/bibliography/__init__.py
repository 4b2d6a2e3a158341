"""Exports of literature databases and reference managers, as networks of papers."""
