import numpy as np
import pytest
from scipy import sparse

from mfe.data.reading.options import Needs
from tests.data.writers import matlab, matlab_73


@pytest.fixture(params=[matlab, matlab_73])
def save(request):
    return request.param


@pytest.mark.parametrize("store", [np.array, np.transpose, sparse.csc_matrix])
def test_matlab(study, save, read, check, store):
    check(read(save(X=store(study.X), Y=study.y)), ["1", "2", "3"])


def test_matlab_with_text_variables(study, save, read, check):
    data = save(
        values=study.X,
        kind=np.array(study.labels, dtype=object),
        genes=np.array(study.genes, dtype=object),
        who=[5, 5, 6, 6, 7, 7, 8, 8],
    )
    dataset = read(data, label="kind", names="genes", groups="who")
    check(dataset)
    assert dataset.groups.tolist() == [0, 0, 1, 1, 2, 2, 3, 3]


def test_bad_matlab(study, save, refusal):
    assert "--orientation" in refusal(save(X=np.eye(8), Y=study.y))
    assert "Y has 7 entries" in refusal(save(X=study.X, Y=study.y[1:]))
    assert "past the limit" in refusal(save(X=sparse.csc_matrix((10**9, 8)), Y=study.y))


def test_values_picks_one_of_several_matrices(study, save, read, refusal):
    data = save(raw=study.X, scaled=2 * study.X, Y=study.y)
    assert "--values" in refusal(data)
    np.testing.assert_array_equal(read(data, values="scaled").X, 2 * study.X)


def test_a_variable_of_batches(study, save, cohort):
    data = save(X=study.X, Y=study.y, lab=np.array(study.facts["batch"], dtype=object))
    assert cohort(data, needs=Needs(batch="lab")).annotations == {"lab": study.facts["batch"]}


@pytest.mark.parametrize("store", [np.array, np.transpose])
def test_one_sample_to_predict(save, cohort, store):
    needs = Needs(features=frozenset("13"), classes=("a", "b"))
    found = cohort(save(X=store([[1, np.nan, 3]])), needs=needs)
    np.testing.assert_array_equal(found.X, [[1, np.nan, 3]])
    assert found.y.tolist() == [-1]
