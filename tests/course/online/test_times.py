import pytest

from examwright.course.online.times import parse_time, stated, zone_named
from examwright.errors import UserError


@pytest.mark.parametrize(
    ("typed", "zone", "said"),
    [
        ("2030-03-14 9:30", "Asia/Kolkata", "Thu 14 Mar 2030, 09:30 IST"),
        ("2030-07-01T09:30:15", "Europe/London", "Mon 1 Jul 2030, 09:30:15 BST"),
        ("2030-03-14 09:30Z", "Asia/Kathmandu", "Thu 14 Mar 2030, 15:15 UTC+0545"),
    ],
)
def test_a_time_is_stated_with_its_zone(typed, zone, said):
    assert stated(parse_time(typed, zone), zone) == said


@pytest.mark.parametrize(
    ("typed", "zone", "cause"),
    [
        ("2030-03-14", "UTC", "not a date and time"),
        ("25:00", "UTC", "not a date and time"),
        ("0001-01-01 00:00", "Asia/Tokyo", "not a date and time"),
        ("2030-03-31 01:30", "Europe/London", "clocks change"),
        ("2030-10-27 01:30", "Europe/London", "clocks change"),
        ("09:30", "Asia/Kolkatta", "Did you mean 'Asia/Kolkata'"),
        ("09:30", "CST", "could be any of"),
        ("09:30", "United States", "could be any of America/New_York"),
        ("09:30", "UTC+1", "could be any of"),
        ("09:30", "../UTC", "no time zone"),
    ],
)
def test_a_doubtful_time_is_refused(typed, zone, cause):
    with pytest.raises(UserError, match=cause):
        parse_time(typed, zone)


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("IST", "Asia/Kolkata"),
        (" india ", "Asia/Kolkata"),
        ("asia/kolkata", "Asia/Kolkata"),
        ("UTC+5:30", "Asia/Kolkata"),
        ("new york", "America/New_York"),
        ("Kenya", "Africa/Nairobi"),
        ("JST", "Asia/Tokyo"),
        ("utc", "UTC"),
    ],
)
def test_a_zone_is_found_by_the_words_that_people_use(typed, name):
    assert zone_named(typed).key == name
