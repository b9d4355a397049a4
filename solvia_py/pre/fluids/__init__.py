"""From a mesh of liquid to its surface, its walls and the equations that join them."""
