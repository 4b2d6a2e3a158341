"""From bytes to text with plain line ends, whatever saved the file."""

import codecs
import re
import unicodedata
from collections.abc import Iterator

from mlnb.core.errors import InputError
from mlnb.core.progress import checkpoint
from mlnb.io.draft import Draft
from mlnb.io.files import File
from mlnb.io.parsed_files import parsed_once

MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8": (codecs.BOM_UTF8,),
}
WESTERN = "cp1252"
CODE_PAGES = [*(f"cp{page}" for page in (*range(1250, 1258), 874, 932, 949, 850)), "gb18030", "big5", "mac_roman"]
# A few accented letters fit many code pages about equally, and then the commonest is the best guess.
CLEARLY_BETTER = 1.25
SAMPLE, PIECE = 200_000, 1_000_000
OTHER_KINDS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Office file. Save it as a plain .xlsx",
    b"PK\x03\x04": "an archive inside another. Unpack it first",
    b"PAR1": "a Parquet file. Read it with pandas, and use MultilayerNetwork.from_pandas",
    b"%PDF": "a PDF",
}


def text_of(file: File, draft: Draft) -> str:
    notes = Draft(draft.options)
    inputs = file.data, file.is_decoded, draft.options.encoding
    text, notes = parsed_once((file.name, "text"), inputs, lambda: (_text(file, notes), notes))
    for step in notes.report.steps:
        (draft.doubt if step in notes.doubts else draft.say)(step)
    return text


def _text(file: File, draft: Draft) -> str:
    data = file.data
    for magic, kind in OTHER_KINDS.items():
        if data.startswith(magic):
            raise InputError(f"{file.name} is {kind}.")
    if data[257:262] == b"ustar":
        raise InputError(f"{file.name} is a tar archive. Unpack it, and read the folder.")
    text = _decoded(file, draft)
    if "\0" in text.rstrip("\0"):
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{file.name}, line {line}: a NUL byte. The file is damaged, or of no kind that mlnb reads.")
    # Files joined end to end have a mark at each joint, and DOS ends a file with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    if "\r" not in text and text.isascii():
        return text
    return "".join(map(_plain, pieces(text, PIECE)))


def pieces(text: str, size: int) -> Iterator[str]:
    """Runs of whole lines, of about `size` characters. One call on a whole large text could not be stopped."""
    start = 0
    while start < len(text):
        checkpoint()
        stop = text.find("\n", start + size) + 1 or len(text)
        yield text[start:stop]
        start = stop


def _plain(text: str) -> str:
    if "\r" in text:
        is_windows = text.count("\r") == text.count("\r\n")
        text = text.replace("\r", "") if is_windows else re.sub("\r{1,3}\n|\r", "\n", text)
    return unicodedata.normalize("NFC", text)


def _decoded(file: File, draft: Draft) -> str:
    data = file.data
    marked = "utf-8" if file.is_decoded else next((name for name in MARKS if data.startswith(MARKS[name])), None)
    stated = marked or draft.options.encoding or _declared(data) or _unmarked_utf16(data)
    try:
        text = data.decode(stated or "utf-8")
    except LookupError:
        raise InputError(f"{file.name}: unknown encoding {stated!r}. Pass one such as encoding='cp1252'.") from None
    except UnicodeDecodeError as error:
        if stated or _is_mostly_utf8(data):
            line = data[: error.start].decode(stated or "utf-8", "replace").count("\n") + 1
            raise InputError(
                f"{file.name}, line {line}: this is not valid {stated or 'UTF-8, though the rest is'}. "
                "Mend the line, or pass the right encoding=."
            ) from None
        return _by_code_page(file, draft)
    if stated not in (None, "utf-8"):
        draft.say(f"{file.name}: the encoding is {stated}.")
    return text


def _declared(data: bytes) -> str | None:
    found = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)", data[:200])
    # A declaration that can be read as ASCII is not in UTF-16, whatever it says.
    return found[1].decode() if found and not found[1].lower().startswith(b"utf") else None


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) > max(len(data[:4000]) // 20, 8 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    text = data.decode(errors="replace")
    invalid = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - invalid > 2 * invalid


def _by_code_page(file: File, draft: Draft) -> str:
    import chardet

    data = file.data
    if b"\0" in data:
        return "\0 "
    sample = b""
    for piece in pieces(data.decode("latin-1"), PIECE):
        if len(sample) < SAMPLE and not piece.isascii():
            lines = [line for line in piece.encode("latin-1").splitlines() if not line.isascii()]
            sample = b"\n".join([sample, *lines] if sample else lines)[:SAMPLE]
    found = chardet.detect_all(sample, ignore_threshold=True, include_encodings=CODE_PAGES, compat_names=False)
    scores = {guess["encoding"]: guess["confidence"] for guess in found if guess["encoding"]}
    scores[WESTERN] = scores.get(WESTERN, 0) * (CLEARLY_BETTER + 3 / sum(byte > 127 for byte in sample + b"\x80"))
    for encoding in [*sorted(scores, key=lambda name: -scores[name]), "latin-1"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        break
    at = next(re.finditer(r"[^\x00-\x7f]", text)).start()
    example = re.split(r"[,;\t\r\n]", text[max(at - 15, 0) : at])[-1] + re.split(r"[,;\t\r\n]", text[at : at + 15])[0]
    guess = f"not UTF-8, so taken as {encoding}, which gives {example!r}"
    draft.doubt(f"{file.name}: {guess}. If that is wrong, pass encoding=.")
    return text
