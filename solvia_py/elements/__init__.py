"""Element families, batched over elements, with their shape functions, sections and materials."""
