"""What a new process costs before it does any work. A study starts one for each job."""

import subprocess
import sys
from functools import partial

from benchmarks.measuring import least_seconds, print_table

_TINY = "X = [[0, 1, 2], [1, 3, 1], [2, 0, 0], [3, 3, 3]]; y = [0, 0, 1, 1]"
_PROGRAMS = {
    "scikit-learn's RFE on a tiny table": (
        "from sklearn.feature_selection import RFE; from sklearn.svm import SVC;"
        f"{_TINY}; RFE(SVC(kernel='linear')).fit(X, y)"
    ),
    "`import mfe`": "import mfe",
    "`import numba`": "import numba",
    "`qp1-er` on a tiny table": f"import mfe; {_TINY}; mfe.eliminate(X, y, C=1)",
}


def report() -> None:
    programs = {
        name: partial(subprocess.check_call, [sys.executable, "-c", code])
        for name, code in _PROGRAMS.items()
    }
    times = least_seconds(programs, rounds=5)
    peer = next(iter(times.values()))
    rows = [[name, f"{time:.2f} s", f"{time / peer:.2f}"] for name, time in times.items()]
    print_table("A new process, with a warm cache", ["program", "time", "over RFE's"], rows)
