"""`fea report`: what it holds, and that as one HTML file."""
