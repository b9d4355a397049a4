"""Design checks as pure functions. Each code edition is a package; all work in the deck's units."""
