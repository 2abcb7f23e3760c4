import pytest

from mfe.data.reading.options import Needs

CLADES = {
    "UNCLASSIFIED": 5,
    "k__B": 100,
    "k__B|g__X": 60,
    "k__B|g__Y": 40,
    "k__B|g__X|s__x1": 35,
    "k__B|g__X|s__x2": 25,
    "k__B|g__Y|s__y1": 38,
    "k__B|g__X|s__x1|t__1": 35,
    "k__B|g__X|s__x2|t__2": 25,
    "k__B|g__Y|s__y1|t__3": 38,
}
PATHWAYS = ["UNMAPPED", "UNINTEGRATED", "UNINTEGRATED|unclassified", "P1: a", "P2: b"]
PATHWAYS += ["P1: a|g__B.s__B_c", "P1: a|unclassified", "P2: b|g__B.s__B_c"]


@pytest.fixture
def names(study, cohort):
    def read(abundances, **options):
        rows = [[name, *(value + n / 100 for n in range(8))] for name, value in abundances.items()]
        return cohort([["clade", *study.ids], *rows], study.sheet, **options).feature_names

    return read


def test_the_finest_whole_level_short_of_strains(names):
    assert names(CLADES) == list(CLADES)[4:7]
    assert names(CLADES | {"k__B|g__Y|s__y1": 2}) == ["k__B|g__X", "k__B|g__Y"]
    assert names({name.replace("|", ";"): 50 for name in CLADES})[0] == "k__B;g__X;s__x1"


def test_level_picks_another(names):
    assert names(CLADES, level="Genus") == ["k__B|g__X", "k__B|g__Y"]
    assert names(CLADES, level="all") == list(CLADES)
    with pytest.raises(ValueError, match="Choose from kingdom, genus, species, strain, all"):
        names(CLADES, level="phylum")


def test_pathways_without_their_strata(names):
    table = dict.fromkeys(PATHWAYS, 3)
    assert names(table) == names(dict.fromkeys(PATHWAYS[:2] + PATHWAYS[3:5], 3)) == PATHWAYS[3:5]
    assert names(table, level="stratified") == PATHWAYS[5:]


def test_a_signature_sets_the_level(names):
    def needs(*features):
        return Needs(features=frozenset(features), classes=("normal", "tumour"))

    assert names(CLADES, needs=needs("k__B|g__Y")) == ["k__B|g__X", "k__B|g__Y"]
    assert names(CLADES, needs=needs("k__B", "k__B|g__Y")) == list(CLADES)


@pytest.mark.parametrize(
    "features", [["TP53|7157", "MYC|4609", "?|10357"], ["P1", "P1;P2", "P3", "P3;P4", "Unknown"]]
)
def test_other_joined_names_are_no_hierarchy(names, features):
    assert names(dict.fromkeys(features, 3)) == features
    with pytest.raises(ValueError, match="have no levels"):
        names(dict.fromkeys(features, 3), level="genus")
