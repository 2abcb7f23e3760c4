"""The root of an increasing function. SciPy's solvers take a tenth of `mfe select` to import."""

from collections.abc import Callable

_TOLERANCE = 1e-13  # relative
_MOST_STEPS = 200


def increasing_root(
    function: Callable[[float], tuple[float, float]], low: float, high: float
) -> float:
    """Where a function crosses zero between two positive ends. It gives its value and derivative.

    Newton's method is used, with bisection wherever a step would leave what is still open.
    """
    x = (low * high) ** 0.5
    for _ in range(_MOST_STEPS):
        value, derivative = function(x)
        low, high = (x, high) if value < 0 else (low, x)
        step = value / derivative if derivative > 0 else high
        if min(abs(step), high - low) <= _TOLERANCE * x:
            break
        x = x - step if low < x - step < high else (low * high) ** 0.5
    return x
