"""A column of dates is read in the one order that fits it, or is refused."""

from datetime import datetime

import pytest

from flowsheet import InputError
from flowsheet.files import dates


@pytest.mark.parametrize(
    ("column", "said", "first"),
    [
        (["25-03-14"], "year_first", datetime(2025, 3, 14)),
        (["25-03-04 08:00"], "year_first", datetime(2025, 3, 4, 8)),
        (["2025-03-04"], "year_first", datetime(2025, 3, 4)),
        (["25-03-14"], "day_first", datetime(2014, 3, 25)),
        (["25.03.14"], None, datetime(2014, 3, 25)),
        (["25/03/14", "1/4/14"], None, datetime(2014, 3, 25)),
        (["03/12/25", "03/13/25"], None, datetime(2025, 3, 12)),
        (["99-03-04"], None, datetime(1999, 3, 4)),
        ([f"25-03-{day:02}" for day in range(2, 16)], None, datetime(2025, 3, 2)),
        ([f"{day:02}/03/25" for day in range(2, 16)], None, datetime(2025, 3, 2)),
    ],
)
def test_the_order_is_said_or_follows_from_the_column(column, said, first):
    assert dates.moment(column[:1], dates.order_of(column, said)) == first


@pytest.mark.parametrize(
    ("column", "said", "message"),
    [
        (["25-03-14", "25-03-15"], None, "25-03-14 may have the day or the year first"),
        (["14/03/2025"], "year_first", "said to be year_first, but 14/03/2025 is not"),
        (["99-03-04"], "day_first", "99-03-04 has the year first, but the dates are said to be day_first"),
        (["99-03-04", "14-03-1999"], None, "99-03-04 has the year first, but 14-03-1999 has not"),
    ],
)
def test_an_order_in_doubt_is_refused(column, said, message):
    with pytest.raises(InputError, match=message):
        dates.order_of(column, said)
