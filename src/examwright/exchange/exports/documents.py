"""Building XML documents and IMS content packages."""

import io
import re
import zipfile
from collections.abc import Iterable, Mapping
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

_PACKAGING = "http://www.imsglobal.org/xsd/imscp_v1p1"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_FIXED_TIME = (2000, 1, 1, 0, 0, 0)  # so that one seed always gives the same bytes


def add(parent: Element, path: str, text: str | None = None, /, **attributes: str) -> Element:
    """Append a chain of elements such as "material/mattext", and fill in the last."""
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.text = text
    parent.attrib.update(attributes)
    return parent


def xml_bytes(root: Element, *, indent: bool = True) -> bytes:
    """The document as bytes.

    Indenting would add spaces to a document that mixes text and elements.
    """
    if indent:
        ElementTree.indent(root)
    text = _NOT_IN_XML.sub("", ElementTree.tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'.encode()


def new_manifest(identifier: str, schema: str, version: str) -> tuple[Element, Element]:
    """The manifest, and its list of resources."""
    manifest = Element("manifest", xmlns=_PACKAGING, identifier=identifier)
    metadata = add(manifest, "metadata")
    add(metadata, "schema", schema)
    add(metadata, "schemaversion", version)
    add(manifest, "organizations")
    return manifest, add(manifest, "resources")


def add_resource(resources: Element, identifier: str, kind: str, paths: Iterable[str]) -> Element:
    first, *others = paths
    resource = add(resources, "resource", identifier=identifier, type=kind, href=first)
    for path in (first, *others):
        add(resource, "file", href=path)
    return resource


def package(manifest: Element, files: Mapping[str, bytes]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in {"imsmanifest.xml": xml_bytes(manifest), **files}.items():
            member = zipfile.ZipInfo(name, _FIXED_TIME)
            member.external_attr = 0o644 << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()
