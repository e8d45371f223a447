"""Compression and encodings."""

import bz2
import gzip
import io
import lzma
import struct
import subprocess
import sys
import tracemalloc
import zipfile

import pytest

from fast_solver import InputError, read

TABLE = b"a,b,1\nb,c,2\nc,a,3\n"


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(data := io.BytesIO(), "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


PACKERS = {
    "gzip": gzip.compress,
    "bz2": bz2.compress,
    "xz": lambda data: lzma.compress(data, preset=0),
    "zip": lambda data: zipped({"d/": "", "d/t.csv": data, "__MACOSX/d/._t.csv": "x"}),
}


def one(data, **hints):
    (case,) = read(io.BytesIO(data), **hints)
    return case


@pytest.mark.parametrize("pack", PACKERS.values(), ids=PACKERS)
def test_packed(run, sample, pack):
    assert run("fast-solver", stdin=pack(TABLE)).out == "6\n"
    assert run("fast-solver", stdin=pack(gzip.compress(TABLE))).out == "6\n"
    padded = sample.read_bytes().replace(b"\n", b"\n" + b" " * 50_000)
    assert run("fast-solver", stdin=pack(padded)).out == "6\nimpossible\n19\n"


@pytest.mark.parametrize("kind", ["gzip", "bz2", "xz"])
def test_streams_in_a_row(kind):
    assert one(PACKERS[kind](TABLE[:8]) + PACKERS[kind](TABLE[8:])) == one(TABLE)


@pytest.mark.parametrize("kind", PACKERS)
def test_damage_is_named(kind):
    data = PACKERS[kind](TABLE)
    with pytest.raises(InputError, match=f"{kind} data is .*cut off"):
        one(data[:-6])
    at = data.index(b"t.csv") + 8 if kind == "zip" else len(data) // 2
    with pytest.raises(InputError, match=f"{kind} data is damaged"):
        one(data[:at] + b"\xff\xff\xff" + data[at + 3 :])


@pytest.mark.parametrize("kind", ["bz2", "xz"])
def test_streams_may_not_expand_without_end(kind):
    with pytest.raises(InputError, match=f"{kind} data expands"):
        one(PACKERS[kind](b"\n" * 2**20) * 40, format="edges")


@pytest.mark.parametrize(
    "names", [["t.csv"], ["xl/workbook.xml", "[Content_Types].xml"], ["data.npy", "shape.npy"]]
)
def test_nor_may_archives(names):
    with pytest.raises(InputError, match="zip data expands"):
        one(zipped(dict.fromkeys(names, b"\n" * (2**25 // len(names) + 9))))


def test_a_member_that_understates_its_size_is_not_inflated():
    data = bytearray(zipped({"[Content_Types].xml": b" " * 2**25, "xl/workbook.xml": ""}))
    struct.pack_into("<I", data, data.index(b"PK\1\2") + 24, 10)
    tracemalloc.start()
    with pytest.raises(InputError, match="zip data is damaged"):
        one(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2**24


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (zipped({"a.csv": TABLE, "b.csv": TABLE}), "holds 'a.csv', 'b.csv': unzip"),
        (zipped({}), "is empty"),
        (zipped({"mimetype": "", "content.xml": ""}), "save the table as .xlsx or CSV"),
        (zipped({"a.csv": TABLE}, zipfile.ZIP_BZIP2), "unusual method"),
        (zipped({"m.mtx": "3 3 1\n1 2 1\n"}), "expected a banner"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(TABLE)))), "packed over 3 times"),
    ],
    ids=range(6),
)
def test_archives_that_are_refused(data, message):
    with pytest.raises(InputError, match=message):
        one(data)


def table_of(names):
    a, b, c = names.split()
    return f"{a},{b},1\n{b},{c},2\n{c},{a},3\n"


FOREIGN = {
    "cp1251": "чай кофе сок",
    "koi8-r": "чай кофе сок",
    "cp1253": "τσάι καφές νερό",
    "shift-jis": "コーヒー 紅茶 ミルク",
    "gbk": "北京 东京 广州",
    "cp1250": "Białystok Wrocław Kraków",
    "cp1252": "crème Größe 5€",
    "cp850": "crème Müsli pâté",
}


@pytest.mark.parametrize(("encoding", "names"), FOREIGN.items(), ids=FOREIGN)
def test_another_code_page(encoding, names):
    data = table_of(names).encode(encoding)
    assert list(one(data, encoding=encoding).items) == names.split()
    for end in b"\n", b"\r\n", b"\r":
        with pytest.raises(InputError, match=r"line 4: .* not UTF-8: .*--encoding cp1252"):
            one((TABLE + data).replace(b"\n", end))


@pytest.mark.parametrize(
    ("written", "named"),
    [
        ("utf-16", "utf-16"),
        ("utf-16", "UTF-16LE"),
        ("utf-16-le", "utf-16"),
        ("utf-16-be", "utf-16-be"),
        ("utf-32-le", "utf-32-le"),
        ("utf-32-le", "utf-32"),
        ("utf-32", "utf-32"),
        ("utf-32", "utf-32-le"),
        ("utf-8-sig", "utf8"),
        ("utf-8-sig", "cp1251"),
        ("utf-8-sig", None),
        ("utf-16", None),
    ],
)
def test_wide_encodings_and_marks(written, named):
    assert one(table_of("茶 b c").encode(written), encoding=named).items[0] == "茶"


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [
        (table_of("绿茶 咖啡 牛奶").encode("gbk"), None, "--encoding"),  # partly valid UTF-8
        (TABLE, "klingon", "unknown encoding"),
        (TABLE, "base64", "unknown encoding"),
        (TABLE, "unicode_escape", "unknown encoding"),
        (TABLE + b"\xe9,a,1\n", "utf-8", "line 4: this is not valid UTF-8 text: name another"),
        (TABLE + b"\x81,a,1\n", "cp1252", "line 4: this is not valid CP1252"),
        (TABLE.decode().encode("utf-16")[:-1], None, "line 3: .* UTF-16LE text: save it again"),
        (TABLE.decode().encode("utf-16-le"), None, "--encoding utf-16-le"),
        (TABLE.decode().encode("utf-32"), None, "--encoding .*utf-32"),
    ],
)
def test_a_wrong_encoding(data, encoding, message):
    with pytest.raises(InputError, match=message):
        one(data, encoding=encoding)


def test_text_is_not_decoded_twice():
    with pytest.raises(InputError, match="binary mode"):
        list(read(io.StringIO("чай,b,1\n"), encoding="cp1251"))


def xml(declared, name):
    graph = f'<graphml><graph>\n<edge source="{name}" target="b"/></graph></graphml>'
    return f'\n<?xml version="1.0" encoding="{declared}"?>{graph}'


def test_xml_is_decoded_once_and_as_it_declares():
    text = xml("windows-1250", "čaj")
    for file in (
        io.BytesIO(text.encode("cp1250")),
        io.BytesIO(text.encode("utf-16")),
        io.StringIO(text),
    ):
        assert next(read(file)).items[0] == "čaj"
    assert one(xml("utf-16", "tea").encode()).items[0] == "tea"


@pytest.mark.parametrize(
    ("declared", "real", "name"),
    [
        ("utf-8", "cp1252", "thé"),
        ("utf-16", "utf-8", "茶"),
        ("gbk", "gbk", "茶"),
        ("x", "utf-8", "é"),
    ],
)
def test_xml_whose_declaration_is_no_help(declared, real, name):
    data = xml(declared, name).encode(real)
    with pytest.raises(InputError, match=r"line \d: .*--encoding cp1252"):
        one(data)
    assert one(data, encoding=real).items[0] == name


def test_a_plain_file_does_not_import_the_decoder(sample):
    code = f"import sys, fast_solver; list(fast_solver.read({str(sample)!r}))"
    code += "; exit('webencodings' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
