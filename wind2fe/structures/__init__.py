"""Structures that wind2fe builds itself, and the analyst's own script."""
