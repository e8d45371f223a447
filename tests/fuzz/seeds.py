"""Valid inputs, from which the fuzzer starts for each target."""

import bz2
import gzip
import io
import lzma
import zipfile
from pathlib import Path

import numpy as np
import openpyxl

EXAMPLES = Path(__file__).parents[2] / "examples"


def saved(save, *things, **named):
    save(file := io.BytesIO(), *things, **named)
    return file.getvalue()


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def unzipped(data):
    archive = zipfile.ZipFile(io.BytesIO(data))
    return {name: archive.read(name) for name in archive.namelist()}


SHEET = "xl/worksheets/sheet1.xml"
WORKBOOK = unzipped(saved(openpyxl.Workbook().save))
SPARSE = unzipped(
    saved(np.savez, format="csr", shape=[2, 2], data=[1.5], indices=[1], indptr=[0, 1, 1])
)
SEEDS = {
    "blocks": [
        b"2 3 4\n9999990 77 -100000\n12 345 6789012\n"
        + b"".join(b"5 %d 1\n" % b for b in range(6, 40))
    ],
    "scanner": [
        (EXAMPLES / "sample.in").read_bytes() + b" " * 60,
        b"1\r\n9 3\r\n1 2 -9223372036854775807\r\n2\t3 123456789 3 4 +5" + b"\n" * 300,
        b"1\n99 24\n"
        + b"".join(b"%d %d %d\n" % (i + 1, 99 - i, (-7) ** (i % 10)) for i in range(24)),
    ],
    "arrays": [b"seed"],
    "tables": [
        (EXAMPLES / "menu.csv").read_bytes(),
        b'Title\n# note\nfrom;to;id;Value\n"a;b";c;1;1,5\nc;d;2;1.234,5\n',
        b",a,b,c\na,,1,2\nb,1,,NA\nc,2,,\n",
        b"% c\n0 1 2 3\n1 0 4 5\n2 4 0 6\n3 5 6 0\n",
        b",0,1,2\n0,a,b,1\n1,b,c,2\n",
        b"a\nb\t1\nc\t2\t3\n",
    ],
    "market": [
        b"%%MatrixMarket matrix coordinate real general\n% c\n3 3 3\n1 2 1.5\n2 3 -1e3\n3 3 0\n",
        b"%%MatrixMarket matrix coordinate pattern symmetric\n3 3 1\n2 1\n",
        b"%%MatrixMarket matrix array integer skew-symmetric\n3 3\n1\n2\n3\n",
    ],
    "phylip": [b"3\na\nb 1.0\nc 2 -1\n", b"2\nthe first 0\n 1e3\nsecond    1e3 0\n"],
    "graphml": [
        b'<graphml><key id="w" attr.name="weight"><default>2</default></key><graph><node id="a"/>'
        b'<edge source="a" target="b"><data key="w">1.5</data></edge></graph></graphml>'
    ],
    "gml": [
        b'graph [ node [ id 1 label "a&#233;" ] node [ id 2 ] # c\nedge [ source 1 target 2 w 3 ] ]'
    ],
    "gexf": [
        b'<gexf><graph><attributes class="edge"><attribute id="0" title="w"/></attributes><nodes>'
        b'<node id="a" label="x"/><node id="b"/></nodes><edges><edge source="a" target="b"'
        b' weight="2"><attvalues><attvalue for="0" value="1"/></attvalues></edge></edges></graph>'
        b"</gexf>"
    ],
    "pajek": [
        b'*Vertices 3\n1 "a b" 0.1\n2 c\n*Edges\n1 2 7\n*Arcslist\n3 1 2\n',
        b"*vertices 2\n*matrix\n0 1\n1 0\n",
    ],
    "json": [
        b'{"nodes":[{"id":"a"},{"id":1}],"links":[{"source":0,"target":1,"w":2.5}]}',
        b'{"edges":[{"source":"a","target":[1],"weight":1}]}',
    ],
    "dimacs": [b"c x\np sp 3 2\na 1 2 7\na 2 3 -4\n", b"p edge 2 1\ne 1 2\n"],
    "npy": [
        saved(np.save, array)
        for array in (np.ones((3, 3)), np.arange(12).reshape(4, 3), np.ones(3, "i1,i1,f4"))
    ],
    "npz": list(SPARSE.values()),
    "workbook": [
        b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>'
        b'<row r="2"><c r="B2" t="str"><v>a</v></c><c><v>2</v></c><c><f>1</f><v>1.5</v></c></row>'
        b"</sheetData></worksheet>"
    ],
    "unpacking": [
        *(pack(b"a,b,1\n") for pack in (gzip.compress, bz2.compress, lzma.compress)),
        zipped({"a.csv": b"a,b,1\n"}),
        zipped({"a.npy": b"x", "b.npy": b"y"}),
        "a,b,1\n".encode("utf-16"),
    ],
}
SEEDS["detection"] = [
    *(seeds[0] for seeds in SEEDS.values()),
    b"4\n2\n0 1 0.7\n1 2 4\n",
    b"3 2\n1 2 7\n2 3 4\n",
    b"% c\n3 2 11 1\n1 2 5\n1 1 5 3 6\n1 2 6\n",
    b"2 2 1\n1 2 3\n2 0\n",
    b"<NUMBER OF NODES> 3\n",
    b"strict graph G {\n",
    b"\xf7\xe0\xe9,b,1\n",
]
