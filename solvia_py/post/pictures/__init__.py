"""Results as MESH draws them."""
