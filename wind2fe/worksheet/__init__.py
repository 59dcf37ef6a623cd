"""The record of a calculation: its steps, their formulas, and what the engineer is told."""
