"""From the database to the checks of `solvia_py.design`, and from their findings to tables."""
