"""What the wind sees, cut into patches that do not depend on the mesh."""
