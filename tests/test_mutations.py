from tests.mutations import ROOT, mutations, targets


def test_every_mutation_still_fits_the_source_and_names_tests_that_exist():
    table = list(mutations())
    sources = {each.file: (ROOT / "solvia_py" / each.file).read_text() for each in table}
    assert [each for each in table if sources[each.file].count(each.old) != 1] == []
    assert [name for each in table for name in each.tests.split() if not targets(name)] == []
