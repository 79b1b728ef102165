import pytest

from kdvcore.files.profile import read_profile
from kdvcore.files.profile.table import columns
from tests.kdvcore.files.large_tables import OVERSIZED, U, largest


@pytest.mark.parametrize("name", OVERSIZED)
def test_an_oversized_table_is_refused_before_any_number_is_read(name, monkeypatch):
    for reader in ("python_spelling", "number_cell"):
        monkeypatch.setattr(columns, reader, lambda *_: pytest.fail("a number was read"))
    unit, count, head, message = OVERSIZED[name]
    with pytest.raises(ValueError, match=message):
        read_profile((head + unit * count).encode())


@pytest.mark.slow
def test_the_largest_profiles_are_read():
    for name, text in largest().items():
        profile = read_profile(text.encode())
        assert profile.u.tolist() == U.tolist(), name
        assert profile.domain == {"start": 0, "length": 8192}, name


def test_a_wide_table_is_read_if_its_header_names_x_and_u():
    rows = "".join("7," * 199 + f"{n**2},{n}\n" for n in range(512))
    profile = read_profile(("v," * 199 + "U,X\n" + rows).encode())
    assert profile.u.tolist() == [n**2 for n in range(512)]
    assert profile.domain == {"start": 0, "length": 512}


def test_a_very_long_word_of_digits_is_no_number():
    with pytest.raises(ValueError, match=r"line 1: '1+\.\.\.1+z' is not a number"):
        read_profile(b"1" * 1_000_000 + b"z")
