"""Files from elsewhere as the invoices in them: out of their signatures, and one at a time."""

import base64
import re
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path

from lxml.etree import _Element

from settle.core import limits
from settle.core.errors import Code, Location, refusal
from settle.core.files import local_name, marked_encoding, parse_xml, read_bytes
from settle.core.messages import say
from settle.exchange.slots import slot_showing
from settle.rulebook.templates import Template

# The element that holds a signature within the XML.
SIGNATURE = "Signature"
# A signed file is an ASN.1 sequence, which in base64 starts with M.
_SEQUENCE = b"\x30"
_BASE64 = re.compile(rb"M[A-Za-z0-9+/]{40,}={0,2}")


@dataclass(frozen=True, slots=True)
class ReceivedFile:
    """The XML in a file. If it `is_signed`, nothing has verified that signature."""

    path: Path
    root: _Element
    is_signed: bool


def receive(path: Path) -> ReceivedFile:
    content, is_signed = read_bytes(path, limits.WHOLE_XML_BYTES), False
    # A file may be signed again, signature and all.
    while envelope := _envelope(content):
        content, is_signed = _signed_content(envelope, path), True
    if not (marked_encoding(content) or content.lstrip().startswith(b"<")):
        remedy = say("Give the invoice's XML, plain or signed. Unpack an archive first.")
        raise refusal(Code.UNREADABLE, say("This is not XML."), remedy, Location(str(path)))
    root = parse_xml(content, str(path))
    is_signed = is_signed or any(local_name(each) == SIGNATURE for each in root)
    return ReceivedFile(path, root, is_signed)


def invoices_in(root: _Element, layout: Template) -> Iterator[_Element]:
    """A lot repeats the part that holds the number. Each is given as a file of its own would be."""
    slot = slot_showing(layout, "document.number")
    part, _, inside = slot.path.removeprefix("./").partition("/") if slot else ("", "", "")
    bodies = root.findall(part) if inside else []
    if len(bodies) < 2:
        yield root
        return
    for body in bodies:
        single = root.makeelement(root.tag)
        single.extend(deepcopy(each) for each in root if each is body or each.tag != body.tag)
        yield single


def _envelope(content: bytes) -> bytes:
    """The bytes of a signed file, which may be written in base64. Empty for any other."""
    if content.startswith(_SEQUENCE):
        return content
    if b"<" in content:
        return b""
    text = re.sub(rb"-----[A-Z0-9 ]+-----|\s|^\xef\xbb\xbf", b"", content)
    is_base64 = len(text) % 4 == 0 and _BASE64.fullmatch(text)
    return base64.b64decode(text) if is_base64 else b""


def _signed_content(envelope: bytes, path: Path) -> bytes:
    from asn1crypto.cms import ContentInfo

    try:
        content = ContentInfo.load(envelope)["content"]["encap_content_info"]["content"].native
    except (ValueError, TypeError, KeyError, RecursionError):
        content = None
    if not isinstance(content, bytes):
        message = say("This is no signed file with a document inside, or it is damaged.")
        raise refusal(Code.UNREADABLE, message, say("Ask for it again."), Location(str(path)))
    return content
