"""Encodings, line ends and numbers, as people and programs save them."""

import gzip
import unicodedata

import pytest

from shopbench import InputError, read_instance
from shopbench.formats.numbers import decimal_mark_of, whole_number
from shopbench.formats.source import decode
from tests.instance_files import as_xlsx, refusal, save

TEXT = "job,machine\nBügel,Fräse\n"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_is_read_in_any_form_without_a_guess(encoding, ending):
    source = decode(unicodedata.normalize("NFD", TEXT).replace("\n", ending).encode(encoding))
    assert (source.text, source.notes) == (TEXT, ())


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Größe – Fräse", "cp1252"),
        ("İş Mili, taşlama", "cp1254"),
        ("Wał, łożysko", "cp1250"),
        ("Токарный станок", "cp1251"),
        ("旋盤のジョブ", "cp932"),
        ("선반 작업", "cp949"),
        ("数控车床", "gbk"),
    ],
)
def test_a_code_page_is_guessed_from_the_words_and_the_guess_is_reported(name, page):
    source = decode(f"job\n{name}\n".encode(page))
    assert source.text == f"job\n{name}\n"
    assert "code page" in source.notes[0]


@pytest.mark.parametrize(("name", "page"), [("Größe – pièce", "cp1252"), ("Kovač", "cp1250")])
def test_a_flag_settles_a_code_page_that_the_words_leave_open(name, page):
    assert decode(name.encode(page), page).text == decode(name.encode(), page).text == name


def test_a_chinese_file_is_not_taken_for_korean():
    text = "job,operation,machine,duration\n轴,1,车床,5\n轴,2,铣床,5\n"
    assert decode(text.encode("gbk")).text == text


def test_a_name_in_the_wrong_code_page_gets_no_verdict(run, tmp_path):
    rows = "job,operation,machine,{}\nA,1,Saw,{}\nA,2,Mill,{}\nA,3,Pièce,{}\n"
    shop = save(tmp_path, rows.format("duration", 1, 2, 3), "shop.csv")
    plan = save(tmp_path, rows.format("start", 0, 1, 3).encode("cp1252"))
    code, _, error = run("check", shop, plan, "--encoding", "cp1250")
    assert (code, "'Pičce' may be the instance's 'Pièce'" in error) == (2, True)
    assert run("check", shop, plan, "--encoding", "cp1252")[0] == 0
    assert "unknown encoding 'zip'" in run("check", shop, plan, "--encoding", "zip")[2]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b" \r\n", "the file is empty"),
        (TEXT.encode() + b"\xe9\n", "line 3: byte 0xE9 is not UTF-8 text: the file is binary or"),
        (
            TEXT.encode("utf-16")[:-1],
            "line 2: byte 0x0A is not UTF-16-LE text: the file is perhaps",
        ),
        (b"job\n\0\1\2", "line 2: a NUL character"),
        (gzip.compress(b"1 1", mtime=0), "this is a compressed file"),
        (b"\xd0\xcf\x11\xe0", "this is an old or password-protected workbook"),
        (b"PK\x03\x04", "not an xlsx workbook, or a truncated or damaged one"),
    ],
)
def test_what_is_not_text_is_refused_with_the_reason(tmp_path, data, message):
    assert refusal(tmp_path, data).startswith(message)


def test_a_workbook_is_not_read_as_text(tmp_path):
    assert "this is a workbook" in refusal(tmp_path, as_xlsx(S=[]), "fjs")


def test_a_missing_file_and_a_folder_are_input_errors(tmp_path):
    for path in (tmp_path / "missing.fjs", tmp_path):
        with pytest.raises(InputError) as caught:
            read_instance(path)
        assert caught.value.file == str(path)


@pytest.mark.parametrize(
    ("value", "number"),
    [
        (" 12 ", 12),
        ("12.", 12),
        ("12,0", 12),
        ("11,9999999", 12),
        (563.999999, 564),
        ("-1e-9", 0),
        ("1.2E+01", 12),
        ("−3", -3),
        ("1\xa0200", 1200),
        ("1.200,00", 1200),
        ("1,200,000", 1_200_000),
        ("123456789012345678.0", 123456789012345678),
    ],
)
def test_a_whole_number_may_be_written_in_many_ways(value, number):
    assert whole_number(value, decimal_mark=None) == number


@pytest.mark.parametrize(
    "value", [True, None, "", 0.5, "12.001", "1_0", "1 2", "1,2,3", "nan", float("inf"), "1e999"]
)
def test_anything_else_is_refused_rather_than_rounded(value):
    with pytest.raises(InputError):
        whole_number(value)


@pytest.mark.parametrize(
    ("column", "usual", "mark"),
    [
        (["1.000", "7"], ".", "."),
        (["1.000", "7"], ",", None),
        (["1.000", "7,0"], ".", ","),
        (["1.000", "12.000"], None, "."),
        (["1.000", "1,000"], ".", None),
    ],
)
def test_a_column_tells_decimals_from_thousands_or_leaves_it_open(column, usual, mark):
    assert decimal_mark_of(column, usual) == mark
