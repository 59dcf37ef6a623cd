"""The only code that touches OpenSeesPy."""
