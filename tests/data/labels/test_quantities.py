import numpy as np
import pytest

from mfe.data.labels.quantities import to_quantities

NAN = np.nan


@pytest.mark.parametrize(
    ("entries", "numbers"),
    [
        (["61", "1 year", "7,5 years", ">89", "90+", "old"], [61, 1, 7.5, 89, 90, NAN]),
        (["22.5 kg/m2", "31 kg/m2"], [22.5, 31]),
        (["6 months", "2 years"], [NAN, NAN]),
        (["1a", "2b", "t3", "40-49"], [NAN] * 4),
        (["01/02/2020", "03/04/2020"], [NAN, NAN]),
    ],
)
def test_units_and_limits(entries, numbers):
    np.testing.assert_array_equal(list(to_quantities(entries).values()), numbers)


@pytest.mark.parametrize(
    "entries",
    [
        ["2020-02-28", "2020-03-01 00:00:00"],
        ["2020-02-28t09:30", "2020-03-01t10:00"],
        ["feb 28 2020", "mar 01 2020"],
        ["28.02.2020", "1.3.2020"],
        ["28/02/2020", "01/03/2020"],
        ["2/28/20", "3/1/20"],
    ],
)
def test_dates_count_days(entries):
    first, second = to_quantities(entries).values()
    assert second - first == 2
