import pytest

from kdvcore.base.digits import spelled

SPELLINGS = [
    (1.0123, 3, "1.01"),
    (1e-6, 6, "1e-6"),
    (-1.54e-7, 2, "-1.5e-7"),
    (0.001, 6, "0.001"),
    (9.9996e-5, 3, "0.0001"),
    (1234.0, 3, "1230"),
    (999_999.0, 3, "1e6"),
    (0.0, 3, "0"),
]


@pytest.mark.parametrize(("value", "digits", "text"), SPELLINGS)
def test_a_number_has_one_spelling(value, digits, text):
    assert spelled(value, digits) == text
