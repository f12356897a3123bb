"""Tables, workbooks, and binary files that are none."""

import csv
import io
import json
import pickle
import zipfile

import pytest
from writers import workbook, zipped

from nltk_bgi import InputError, InputWarning, _files, read_corpus

WORDS = [["owls", "sleep"], ["a", "fox", "digs"]]


@pytest.mark.parametrize(
    ("cell", "tokens"),
    [
        (str(["it", "'s", '"', "a\\b", "New York"]), ["it", "'s", '"', "a\\b", "New_York"]),
        (json.dumps(["é", "😀"]), ["é", "😀"]),
        ("['a' 'b'\n 'c']", ["a", "b", "c"]),
        ("array(['a', '...'], dtype='<U3')", ["a", "..."]),
        ("[np.str_('a'), np.str_('b')]", ["a", "b"]),
        ("('a', 'b')", ["a", "b"]),
        ("[('a', 'DT'), ('b', 'NN')]", ["a", "b"]),
        ("[ a note ] here", ["[", "a", "note", "]", "here"]),
    ],
)
@pytest.mark.parametrize("delimiter", ",\t")
def test_a_list_in_a_cell(cell, tokens, delimiter, tmp_path):
    with open(path := tmp_path / "a.csv", "w", encoding="utf-8", newline="") as stream:
        csv.writer(stream, delimiter=delimiter).writerows([["id", "tokens"], [1, cell]])
    assert read_corpus(path) == [tokens]


def test_lists_of_tags_and_lists_cut_short(written):
    assert read_corpus(written("tokens,pos\n['a' 'b'],['D' 'N']\n", "a.csv"), tags=True) == [
        ["D", "N"]
    ]
    with pytest.raises(InputError, match=r":2: .*tolist"):
        read_corpus(written("id,tokens\n1,['a' ... 'z']\n", "a.csv"))


@pytest.mark.parametrize(
    ("text", "name", "sentences"),
    [
        ('["rain", "owls sleep", "snow"]', "a", [["rain"], WORDS[0], ["snow"]]),
        ('["rain", "snow"]', "a.json", [["rain"], ["snow"]]),
        ('["owls", "sleep"]\n["a", "fox", "digs"]', "a.json", WORDS),
        ('["owls sleep"]', "a", WORDS[:1]),
        ('{"sentences": ["owls sleep", "a fox digs"]}', "a", WORDS),
        ("sep=;\ntext;n\nsep=a b;1\n", "a.csv", [["sep=a", "b"]]),
        ('id, text\n1, "a , b"\n', "a.csv", [["a", ",", "b"]]),
        ('"id"\t"text"\n1\t"a b"\n', "a.tsv", [["a", "b"]]),
        ('id\ttext\n1\t"a , b"\n2\tc d\n', "a.tsv", [["a", ",", "b"], ["c", "d"]]),
        ('id\ttext\n1\t" a b "\n2\tc d\n', "a.tsv", [['"', "a", "b", '"'], ["c", "d"]]),
        ('n\ttext\tx\n1\t" a\t0\n2\tb "\n', "a.tsv", [['"', "a"], ["b", '"']]),
        ('id, text\n1, "a , b" \n', "a.csv", [["a", ",", "b"]]),
        ('"id"\t"text"\n"1"\t"a\tb"\n', "a.tsv", [["a", "b"]]),
        ("\ttokens\n0\t['a', 'b']\n", "a.csv", [["a", "b"]]),
        (f"text,notes\nowls sleep,{'x' * 200_000}\n", "a.csv", WORDS[:1]),
    ],
    ids=range(15),
)
def test_json_and_separated_values(text, name, sentences, written):
    assert read_corpus(written(text, name)) == sentences
    assert csv.field_size_limit() == 131_072


def test_an_open_quote_that_swallows_rows_of_csv(written):
    with pytest.warns(InputWarning, match=":4: .*look like rows"):
        read_corpus(written('id,text\n1,"the owl\n2,a fox\n3,the hens"\n', "a.csv"))


def test_a_list_on_each_line(written):
    path = written("\n".join(map(str, WORDS)))
    with pytest.warns(InputWarning, match="--format tsv --column 1"):
        read_corpus(path)
    assert read_corpus(path, format="tsv", column=1) == WORDS


def test_a_header_that_we_do_not_know(written):
    rows = "a1,owls sleep\nb1,a fox digs\n"
    for header in "", "Nummer,Satz\n", "My study,\nitem,Target sentence\n":
        assert read_corpus(written(header + rows, "a.csv"), column=2) == WORDS
    with pytest.warns(InputWarning, match="'frase' was taken for the column's name"):
        assert (
            read_corpus(written("quien,frase\n" + rows.replace("1", ""), "a.csv"), column=2)
            == WORDS
        )


def test_a_workbook_of_several_sheets(written):
    one, two = {"B3": "text", "C3": "n", "B4": 0, "C4": 1.0}, {"A1": "Text", "A2": 7.0}
    path = written(workbook(["owls sleep"], one=one, help={"A1": "Read me"}, two=two))
    with pytest.warns(InputWarning, match=r"sheet\(s\) help"):
        assert read_corpus(path) == [WORDS[0], ["7"]]
    assert read_corpus(written(workbook(["owls sleep"], one=one)), column=2) == WORDS[:1]


@pytest.mark.parametrize(
    "book",
    [
        workbook(one={"A1": "text", "A2": "owls " * 3000}),
        workbook(["owls " * 100], one={f"A{row}": 0 for row in range(1, 30)}),
        workbook(one={"A1": "text", "Z99": "stray"}),
    ],
    ids=["packed", "shared", "sparse"],
)
def test_a_workbook_keeps_to_the_limit(book, written, monkeypatch):
    monkeypatch.setattr(_files, "MOST_BYTES", 10_000)
    with pytest.raises(InputError, match="unpacked, over the limit"):
        read_corpus(written(book))


@pytest.mark.parametrize("format", [None, "prose", "csv"])
@pytest.mark.parametrize(
    ("content", "named"),
    [
        (b"%PDF-1.4\n1 0 obj\n", "PDF.*export"),
        (b"PAR1\x15\x04\x15PAR1", "Parquet.*CSV"),
        (zipped({"word/document.xml": ""}), "Word.*plain text"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + "WordDocument\0".encode("utf-16-le"), "Word"),
        (b"{\\rtf1 owls}", "RTF"),
        (pickle.dumps(WORDS), "pickle"),
        (zipped({"a.txt": "owls"}), "zip archive.*unpack"),
        (workbook(one={"A1": "text"})[:-30], "damaged"),
        (b"ooBinaryFile\x08TextGrid", "Praat.*text file"),
    ],
    ids=range(9),
)
def test_a_binary_file_is_refused_by_its_name(content, named, format, written):
    with pytest.raises(InputError, match=f"corpus.txt: .*{named}"):
        read_corpus(written(content), format=format)


@pytest.mark.parametrize(
    "empty",
    [
        '<row r="1048576"><c r="AZ1048576" s="1"/></row>',
        '<row r="5000"><c r="XFD5000" s="1"></c></row>',
        '<row r="1048576" s="1" customFormat="1"><c r="XFD1048576" s="1" /></row>',
        '<row r="1048576" ht="30" customHeight="1"/>',
    ],
)
def test_an_empty_formatted_cell_takes_no_room(empty, written, monkeypatch):
    monkeypatch.setattr(_files, "MOST_BYTES", 10_000)
    with zipfile.ZipFile(io.BytesIO(workbook(one={"A1": "text", "A2": "owls sleep"}))) as book:
        parts = {name: book.read(name).decode() for name in book.namelist()}
    parts = {
        name: xml.replace("</sheetData>", f"{empty}</sheetData>") for name, xml in parts.items()
    }
    assert read_corpus(written(zipped(parts))) == WORDS[:1]
