"""Along-wind buffeting by random-vibration theory, in the frequency and the time domain."""
