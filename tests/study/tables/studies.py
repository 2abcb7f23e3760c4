"""Made-up study results, whose tables can be worked out by hand."""

import numpy as np

from mfe.study.results import DatasetInfo, MethodInfo, Run, StudyResults


def make_dataset(name="colon", n_features=12, **fields):
    is_paper = name in ("colon", "duke", "leukemia", "splice", "ionosphere")
    defaults = {
        "origin": "paper" if is_paper else "own",
        "catalogue_name": name if is_paper else None,
        "n_samples": 40,
        "feature_names": [f"g{column}" for column in range(n_features)],
        "class_names": ("healthy", "ill"),
        "class_counts": (24, 16),
        "digest": "0123456789abcdef" * 4,
    }
    return DatasetInfo(name=name, **defaults | fields)


def make_run(dataset, method, index, error=0.2, sizes=None, **fields):
    """The `index`-th split, two to a trial. `error` is one value, or one per size."""
    n_features = len(dataset.feature_names)
    sizes = np.arange(n_features, 0, -1) if sizes is None else np.array(sizes)
    error = np.broadcast_to(error, len(sizes)).astype(float)
    ends = np.unique([0, len(sizes) - 1])
    defaults = {
        "n_train": 20,
        "n_test": 20,
        "majority_error": 0.4,
        "initial_C": 0.5,
        "seconds": 1.0 + index,
        "order": np.arange(n_features),
        "score": np.zeros(len(sizes)),
        "decided_by": np.full(len(sizes), "gap"),
        "C": np.full(len(sizes), 0.5),
        "margin": np.ones(len(sizes)),
        "separated": sizes > 2,
        "train_error": error / 4,
        "test_error": error,
        "balanced_test_error": error + 0.1,
        "refit_sizes": sizes[ends],
        "refit_test_error": error[ends] / 2,
        "refit_balanced_test_error": error[ends] / 2 + 0.1,
    }
    return Run(dataset.name, method, index // 2, index % 2, sizes=sizes, **defaults | fields)


def make_study(datasets, runs, methods=None, name="study"):
    methods = methods or list(dict.fromkeys(run.method for run in runs))
    infos = [MethodInfo(each, each) if isinstance(each, str) else each for each in methods]
    return StudyResults(name, {"name": name, "seed": 7}, datasets, infos, runs, {"mfe": "9.8.7"})


def level_study(errors, dataset=None, methods=None):
    """`errors` gives each method an error per split, which it has at every size."""
    dataset = dataset or make_dataset()
    runs = [
        make_run(dataset, method, index, error)
        for method, values in errors.items()
        for index, error in enumerate(values)
    ]
    return make_study([dataset], runs, methods)


def random_study(datasets, methods, n_splits=4, name="study"):
    rng = np.random.default_rng(0)
    runs = [
        make_run(
            dataset,
            getattr(method, "name", method),
            index,
            rng.uniform(0.1, 0.3, len(dataset.feature_names)),
            order=rng.permutation(len(dataset.feature_names)),
        )
        for dataset in datasets
        for method in methods
        for index in range(n_splits)
    ]
    return make_study(datasets, runs, methods, name)
