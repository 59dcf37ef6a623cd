"""Design codes. Their functions take and give SI numbers, and need no OpenSees."""
