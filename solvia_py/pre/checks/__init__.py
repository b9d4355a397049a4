"""What must hold of the elements before they are solved."""
