"""Small files that claim much, read in a process whose memory is capped."""

import json
import re
import struct
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on memory")

READ_EACH = """
import json, resource, sys, warnings
from pathlib import Path
import mlnb, openpyxl
warnings.simplefilter("ignore")
used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 100_000_000,) * 2)
outcomes = {}
for path in Path(sys.argv[1]).iterdir():
    try:
        net = mlnb.read(path)
        outcomes[path.name] = f"{net!r} {net.report}"
    except (mlnb.InputError, MemoryError) as error:
        outcomes[path.name] = repr(error)
print(json.dumps(outcomes))
"""
MANY = range(6000)  # whose square takes 288 MB as a table
OFFICE = (
    'xmlns:t="urn:oasis:names:tc:opendocument:xmlns:table:1.0" xmlns:x="urn:oasis:names:tc:opendocument:xmlns:text:1.0"'
)
TEXTS = {
    "keys.json": json.dumps([{"source": at, "target": at + 1, f"key{at}": 1} for at in MANY]),
    "keys by id.json": json.dumps({f"n{at}": {"kind": "x", f"key{at}": "y"} for at in MANY}),
    "long row.json": json.dumps([["a"] * len(MANY), *[["a", "b"] for _ in MANY]]),
    "keys.gml": "graph [" + "".join(f"node [ id {at} key{at} 1 ]" for at in MANY) + "]",
    "keys.graphml": "<graphml><graph>"
    + "".join(f'<node id="{at}"><data key="k{at}">1</data></node>' for at in MANY)
    + "</graph></graphml>",
    "defaults.graphml": "<graphml>"
    + "".join(f'<key id="k{at}"><default>1</default></key>' for at in MANY)
    + "<graph>"
    + "".join(f'<node id="{at}"/>' for at in MANY)
    + "</graph></graphml>",
    "vertices.net": "*Vertices 19000000\n*Edges\n1 2\n",
    "nodes.dl": "dl n=19000000 format=edgelist1\ndata:\n1 2\n",
    "matrices.dl": "dl n=2 nm=900000000 format=edgelist1\ndata:\n1 2\n",
    "strings.bib": '@string{s0 = "long"}\n'
    + "".join(f"@string{{s{at + 1} = s{at} # s{at}}}\n" for at in range(60))
    + "@book{a, title = s60}",
}
EXPECTED = {
    "keys.json": "6,001 nodes.*left out are 'key0'",
    "keys by id.json": "6,000 nodes.*left out are 'key0'",
    "long row.json": "mlnb.limits.cells",
    "keys.gml": "6,000 nodes.*left out are 'key0'",
    "keys.graphml": "6,000 nodes.*left out are 'k0'",
    "defaults.graphml": "36,000,000 default values",
    "vertices.net": "mlnb.limits.unlisted_nodes",
    "nodes.dl": "mlnb.limits.unlisted_nodes",
    "matrices.dl": "no data for so many",
    "strings.bib": "1 node",
    "repeats.ods": "mlnb.limits.cells",
    **dict.fromkeys(["bzip2.zip", "deflate.zip", "deflate.xlsx"], "damaged.*(checksum|CRC)"),
}


def write_understated(path, method):
    """A zip whose member says that it has 100 bytes, and has 120 million."""
    with (
        zipfile.ZipFile(path, "w", method, compresslevel=1) as archive,
        archive.open("[Content_Types].xml", "w") as part,
    ):
        for _ in range(120):
            part.write(bytes(1_000_000))
    data = bytearray(path.read_bytes())
    struct.pack_into("<I", data, data.rindex(b"PK\x01\x02") + 24, 100)
    path.write_bytes(data)


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("claims")
    for name, text in TEXTS.items():
        (folder / name).write_text(text)
    write_understated(folder / "bzip2.zip", zipfile.ZIP_BZIP2)
    write_understated(folder / "deflate.zip", zipfile.ZIP_DEFLATED)
    (folder / "deflate.xlsx").write_bytes((folder / "deflate.zip").read_bytes())
    cell = '<t:table-cell t:number-columns-repeated="16000"><x:p>a</x:p></t:table-cell>'
    sheet = f'<t:table {OFFICE}><t:table-row t:number-rows-repeated="1000000">{cell}</t:table-row></t:table>'
    with zipfile.ZipFile(folder / "repeats.ods", "w") as archive:
        archive.writestr("content.xml", sheet)
        archive.writestr("META-INF/manifest.xml", "")
    line = [sys.executable, "-c", READ_EACH, folder]
    return json.loads(subprocess.run(line, cwd=Path(__file__).parents[2], stdout=subprocess.PIPE, check=True).stdout)


@pytest.mark.parametrize("name", EXPECTED)
def test_a_small_file_takes_little_memory(outcomes, name):
    assert re.search(EXPECTED[name], outcomes[name], re.DOTALL)


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_an_honest_zip_is_read_however_it_is_packed(read, tmp_path, method):
    with zipfile.ZipFile(tmp_path / "x.zip", "w", method) as archive:
        archive.writestr("x.csv", "source,target\n" + "".join(f"{at},{at * at + 1}\n" for at in MANY))
    assert len(read(tmp_path / "x.zip", node_type="node").edges("x")) == len(MANY)
