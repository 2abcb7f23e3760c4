import errno
import json
import os
import shutil
from pathlib import Path

import numpy as np
import pytest

from mfe import MFEError, load_results
from mfe.study.store import layout, records
from mfe.study.store.records import read_record, write_record
from mfe.study.tables import write_tables

# Written by the first release. Never regenerate it: every later version must load it.
FORMAT_1 = Path(__file__).parents[2] / "released" / "format-1"
FORMAT_2 = Path(__file__).parent / "format-2"
FORMAT_3 = Path(__file__).parent / "format-3"
RUN = "store/cells/tiny/rfe/trial1-split1.npz"


@pytest.fixture
def study(tmp_path):
    return shutil.copytree(FORMAT_1, tmp_path / "a copy é")


def test_a_study_of_format_1_loads():
    results = load_results(FORMAT_1)
    (dataset,), (method,), (run, other) = results.datasets, results.methods, results.runs
    assert (dataset.name, dataset.class_names, dataset.class_counts) == (
        "tiny",
        ("no", "yes"),
        (12, 12),
    )
    assert dataset.feature_names[dataset.full_orders["rfe"][-1]] == "gene0"
    assert (method.name, method.base, method.options) == ("rfe", "rfe", {"C": 0.5})
    assert (run.trial, run.split, other.split, run.n_train, run.initial_C) == (1, 1, 2, 12, 0.5)
    assert run.sizes.tolist() == [4, 3, 2, 1]
    assert run.decided_by.tolist() == ["initial", "weight", "weight", "weight"]
    assert results.versions["mfe"] == "0.1.0"


def test_a_record_keeps_its_values_and_its_bytes(tmp_path):
    fields = {"name": "é", "none": None, "third": 1 / 3, "array": np.array([np.nan, 1e-300])}
    for name in "ab":
        write_record(tmp_path / name, fields)
    np.testing.assert_equal(read_record(tmp_path / "a"), fields)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


@pytest.mark.parametrize("compressed", [True, False])
def test_arrays_are_read_as_numpy_reads_them(tmp_path, compressed):
    table = np.arange(6.0).reshape(2, 3)
    arrays = [table, table.T, table.astype(">i2"), table > 2, table[:0], np.array(10)]
    arrays += [np.array(["é\n", ""]), np.array("linear"), np.zeros(200_000)]
    write_record(tmp_path / "a", {str(at): each for at, each in enumerate(arrays)}, compressed)
    record = read_record(tmp_path / "a")
    with np.load(tmp_path / "a") as archive:
        assert [*record, "header"] == archive.files
        for name, array in record.items():
            np.testing.assert_array_equal(array, archive[name], strict=True)
            assert array.flags.writeable and array.flags.fnc == archive[name].flags.fnc


def test_an_unknown_version_of_the_index_is_refused(study):
    (study / layout.INDEX).write_text(json.dumps({"format": 4}))
    with pytest.raises(MFEError, match=r"study\.json: it has format version 4, .* up to format 3"):
        load_results(study)


def test_an_unknown_version_of_a_run_is_refused(study, monkeypatch):
    run = read_record(study / RUN)
    with monkeypatch.context() as patch:
        patch.setattr(records, "FORMAT", 7)
        write_record(study / RUN, run)
    with pytest.raises(MFEError, match=f"{RUN}: it has format version 7"):
        load_results(study)


@pytest.mark.parametrize("name", [RUN, layout.INDEX])
@pytest.mark.parametrize("length", [0, 3, 200, -30])
def test_a_cut_off_file_is_named_with_the_remedy(study, name, length):
    (study / name).write_bytes((study / name).read_bytes()[:length])
    with pytest.raises(MFEError, match=f"{name}: it is damaged. Delete it and run"):
        load_results(study)


def test_no_altered_byte_goes_unnoticed(study):
    sound = (study / RUN).read_bytes()
    for place in range(0, len(sound), 13):
        (study / RUN).write_bytes(sound[:place] + bytes([sound[place] ^ 255]) + sound[place + 1 :])
        with pytest.raises(MFEError, match=RUN):
            load_results(study)


def test_a_result_from_another_study_is_not_mixed_in(study):
    write_record(study / RUN, read_record(study / RUN) | {"initial_C": 2.0})
    with pytest.raises(MFEError, match=f"{RUN}: it is not the file that"):
        load_results(study)


def test_missing_files(study, tmp_path):
    (study / RUN).unlink()
    with pytest.raises(MFEError, match=f"{RUN}: it is missing"):
        load_results(study)
    with pytest.raises(MFEError, match="it holds no finished study"):
        load_results(tmp_path)


def test_a_pickle_is_not_loaded(tmp_path):
    header = np.frombuffer(b'{"format": 1}', dtype=np.uint8)
    np.savez(tmp_path / "a.npz", header=header, order=np.array([{}], dtype=object))
    with pytest.raises(MFEError, match="it is damaged"):
        read_record(tmp_path / "a.npz")


def test_a_full_disk_leaves_the_old_file(study, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(MFEError, match=f"{RUN}: cannot write it: No space left"):
        write_record(study / RUN, {"order": np.arange(3)})
    assert len(load_results(study).runs) == len(list((study / RUN).parent.iterdir())) == 2


def test_different_names_get_different_safe_folders():
    names = ["qp1-er", "qp1 er", "qp1.er", "é", "è", "../x"]
    slugs = [layout.slug(name) for name in names]
    assert slugs[0] == "qp1-er" and len(set(slugs)) == len(names)
    assert all(slug.isascii() and slug.replace("-", "").isalnum() for slug in slugs)


def test_each_format_says_which_refit_it_holds():
    old, new = (load_results(each).runs[0] for each in (FORMAT_1, FORMAT_2))
    assert (old.refit_rule, set(old.refit_C)) == ("initial", {old.initial_C})
    assert new.refit_rule == "subset"
    assert (new.refit_C.tolist(), len(new.refit_sizes)) == ([0.125] * 12, 12)


def test_a_study_of_format_3_has_its_leaderboard_without_the_code_of_its_method(tmp_path):
    results = load_results(FORMAT_3)
    (dataset,), run = results.datasets, results.runs[0]
    assert (dataset.class_counts, dataset.left_out) == ((8, 8, 8), ["qp1"])
    assert results.methods[1].options == {"function": "mine.py:score"}
    assert (run.list_sizes.tolist(), run.tied_sizes, run.refit_rule) == ([3, 1], [3], "common")
    assert "The method mine leaves ties" in results.warnings[0]
    write_tables(results, tmp_path)
    assert (tmp_path / "leaderboard.csv").read_text().splitlines()[1].startswith("mine,1.0,")
