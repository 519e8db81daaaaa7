"""Images from beside a bank, embedded so that a question carries them wherever it goes."""

import base64
import binascii
import re
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree

from laplace_lessons.errors import InputError
from laplace_lessons.questions.files import read_bytes
from laplace_lessons.questions.model import Question

# Code comes first, so that an image quoted in it is passed over: that match has no `lead`.
IMAGE = re.compile(
    r"`[^`]*`|(?P<lead>(?P<markdown>!\[(?:[^\[\]]|\[[^\[\]]*\])*\]\(\s*<?)"
    r"|<img\b[^<>]*?\bsrc\s*=\s*[\"']?)(?P<address>(?<=[<\"'])[^>\"']+"
    r"|(?(markdown)(?:[^\s()]|\([^\s()]*\)| +(?![ \"')]))+|[^\s>]+))",
    re.IGNORECASE,
)
BY_LABEL = re.compile(r"`[^`]*`|\$[^$]*\$|(?P<label>(?<!\\)!\[[^\[\]]*\]\[)")
DATA = re.compile(r"data:image/(?P<kind>[\w+]+);base64,(?P<data>[\w+/=]*)")

_TYPES = {"png": "png", "jpg": "jpeg", "jpeg": "jpeg", "gif": "gif", "webp": "webp"}
_TYPES["svg"] = "svg+xml"
_ACTIVE = {"script", "foreignobject", "set", "animate", "handler", "listener"}
_INERT_LINK = re.compile(r"#|data:image/(png|jpeg|gif|webp);")


def embed(address: str, folder: Path | None) -> str:
    """The data address of an image in the bank's folder, or of one that is embedded already."""
    if address.startswith("data:"):
        kind, data = decoded(address)
        address = "embedded here"
    else:
        path = _find(address, folder)
        kind, data = _TYPES[path.suffix[1:].lower()], read_bytes(path)
    if kind == "svg+xml":
        data = _inert(data, address)
    return f"data:image/{kind};base64,{base64.b64encode(data).decode()}"


def decoded(address: str) -> tuple[str, bytes]:
    """The type, such as png or svg+xml, and the bytes of an embedded image."""
    found = DATA.fullmatch(address)
    try:
        if found and found["kind"] in _TYPES.values():
            return found["kind"], base64.b64decode(found["data"])
    except binascii.Error:
        pass
    raise InputError(f"an embedded image is in base64, and is one of: {', '.join(_TYPES)}")


def as_named(text: str, question: Question) -> str:
    """Some of a question's text, with its images called by the names that its bank gave them."""
    names = dict(question.images)
    return DATA.sub(lambda found: names.get(found[0], found[0]), text)


def _find(address: str, folder: Path | None) -> Path:
    if re.match(r"[A-Za-z][\w+.-]+:|[/\\]{2}", address):
        raise InputError(f"the image {address} is on another host. Save a copy beside the bank")
    if folder is None:
        raise InputError(f"the image {address} can only be found from a bank that is in a file")
    path = folder / unquote(address.strip()).replace("\\", "/").replace("\0", "")
    if path.suffix[1:].lower() not in _TYPES:
        raise InputError(f"the image {address} is not one of: {', '.join(_TYPES)}")
    if not path.resolve().is_relative_to(folder.resolve()):
        raise InputError(f"the image {address} is outside the bank's folder. Move it inside")
    return path


def _inert(svg: bytes, name: str) -> bytes:
    """The drawing less its scripts and links. A page's <img> runs none, but a saved copy would."""
    try:
        root = ElementTree.fromstring(svg)
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(f"the image {name} is not sound SVG ({error})") from None
    if _local(root.tag) != "svg":
        raise InputError(f"the image {name} is not SVG")
    changed = b"<?xml-stylesheet" in svg or b"\0" in svg
    for element in list(root.iter()):
        children = [child for child in element if not _is_active(child.tag)]
        attributes = {key: value for key, value in element.items() if _is_inert(key, value)}
        changed |= len(children) < len(element) or attributes != element.attrib
        element[:], element.attrib = children, attributes
    try:
        return bytes(ElementTree.tostring(root)) if changed else svg
    except RecursionError:
        raise InputError(f"the image {name} is nested too deeply") from None


def _local(name: str) -> str:
    return name.rpartition("}")[2].lower()


def _is_active(tag: str) -> bool:
    return _local(tag) in _ACTIVE or "/xhtml}" in tag


def _is_inert(attribute: str, value: str) -> bool:
    name = _local(attribute)
    return bool(_INERT_LINK.match(value)) if name == "href" else not name.startswith("on")
