"""Unpack a workbook within limits, and pack again just what is safe to hand to calamine."""

import io
import re
import zipfile
import zlib

from antilimit._errors import InputError, quoted
from antilimit._reader.workbook_xml import MAX_UNPACKED, XmlAudit, damaged, too_large

MAX_PARTS = 10_000

_MAIN_PARTS = {"xl/workbook.xml", "content.xml"}
_TO_CALCULATE = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)|calcOnSave=["'](?:0|false)""")
_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, OverflowError, RuntimeError)


def repacked(content: bytes) -> io.BytesIO:
    """Copy the checked parts to a new archive, so that calamine reads nothing unchecked."""
    if content.count(b"PK\x01\x02") > MAX_PARTS:
        raise too_large(f"has more than {MAX_PARTS:,} parts")
    try:
        parts = _parts(content)
    except InputError:
        raise
    except (*_FAULTS, ValueError) as error:
        raise damaged(quoted(str(error))) from None
    if _MAIN_PARTS.isdisjoint(parts):
        raise InputError(
            "the file is a zip archive, but no xlsx or ods workbook; unpack it, or save it as one"
        )
    uncalculated = _TO_CALCULATE.search(parts.get("xl/workbook.xml", b""))
    audit, stream = XmlAudit(bool(uncalculated)), io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part if name == "mimetype" else audit.checked(part))
    stream.seek(0)
    return stream


def _parts(content: bytes) -> dict[str, bytes]:
    parts = {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
            raise too_large(f"unpacks to more than {MAX_UNPACKED // 10**6} MB")
        for member in archive.infolist():
            name = member.filename.replace("\\", "/")
            if not name.lower().endswith((".xml", ".rels")) and name != "mimetype":
                continue
            # Only these two can be unpacked a bounded piece at a time.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise damaged(f"{quoted(name)} is packed in an unusual way")
            if name in parts:
                raise damaged(f"{quoted(name)} occurs twice")
            # A part that is larger than it claims is cut short here, and fails its checksum.
            with archive.open(member) as stream:
                part = stream.read(member.file_size + 1)
            if part:
                parts[name] = part
    return parts
