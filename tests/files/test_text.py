import bz2
import gzip
import io
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from advisor.files.errors import InputError
from advisor.files.text import MAX_JSON_VALUES, MAX_NESTING, parse_json, read_json, read_text

TEXT = '{\n"name": "Gdańsk"\n}\n'


def zipped(*contents):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("__MACOSX/._0.json", b"\0\5")
        for k, content in enumerate(contents):
            archive.writestr(f"{k}.json", content)
    return packed.getvalue()


@pytest.fixture
def file(tmp_path):
    def holding(content):
        (tmp_path / "a.json").write_bytes(content)
        return tmp_path / "a.json"

    return holding


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_any_unicode_encoding_and_line_ending_gives_the_same_text(file, encoding, ending):
    assert read_text(file(TEXT.replace("\n", ending).encode(encoding))) == TEXT


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, zipped])
def test_a_packed_file_is_known_by_its_content_and_limited_when_unpacked(file, pack):
    assert read_json(file(pack(TEXT.encode()))) == {"name": "Gdańsk"}
    with pytest.raises(InputError, match="unpacks to more than the limit of 1 MB"):
        read_text(file(pack(b" " * 1_000_001)), 1_000_000)
    with pytest.raises(InputError, match="cannot be unpacked"):
        read_text(file(pack(TEXT.encode())[:-9]))


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b" \n", ": the file is empty"),
        (TEXT.encode("cp1250"), ", line 2: byte 0xf1 is not UTF-8; save"),
        (b'{"a": 1,\n "b": [1, 2,]}', ", line 2, column .*a comma before a closing bracket"),
        (b'{\n// note\n"a": 1}', ", line 2, column 1: .*comments"),
        (b"{'a': 1}", ", line 1, .*straight double quotes"),
        (b'{"a": 1,5}', ", line 1, .*decimal comma"),
        (b'{"a": [1', ", line 1, .*ends too soon"),
        (b'{"NaN": 1,\n"b": NaN}', ", line 2: NaN is not a number"),
        (b'{"a": 1, "a": 2}', ': "a" is given twice in one object, as 1 and as 2'),
        (b"1" * 5000, ": a number has thousands of digits"),
        (zipped(b"1", b"2"), ": this zip holds 2 files"),
    ],
    ids=range(11),
)
def test_a_bad_file_is_refused_with_the_place_and_the_cause(file, content, said):
    with pytest.raises(InputError, match=f"a.json{said}"):
        read_json(file(content))


def test_a_file_that_is_missing_a_folder_or_too_large_is_refused(tmp_path, file):
    for path, said in ((tmp_path / "none", "No such file"), (tmp_path, "directory"), (file(bytes(2001)), "0.002 MB")):
        with pytest.raises(InputError, match=said):
            read_text(path, 2000)


def test_nesting_is_limited_but_brackets_in_text_do_not_count():
    deepest = "[" * MAX_NESTING + r'"\\", "\"[[[{{{"' + "]" * MAX_NESTING
    assert parse_json(deepest, "a")
    with pytest.raises(InputError, match="nested deeper than the limit"):
        parse_json(f"[{deepest}]", "a")


def test_too_many_values_are_refused_before_they_are_parsed():
    with pytest.raises(InputError, match="JSON values"):
        parse_json("[" + "[]," * (MAX_JSON_VALUES // 2), "a")


@given(st.sampled_from([b"", b"\xff\xfe", b"\x1f\x8b", b"PK\3\4", b'{"a": ']), st.binary(max_size=40))
def test_no_bytes_crash_the_reader(file, start, rest):
    try:
        read_json(file(start + rest))
    except InputError as error:
        assert "a.json" in str(error)
