"""Fields of one unknown a node: temperature and voltage."""
