"""The XML formats: GraphML, and SNDlib's."""

from __future__ import annotations

import io
from xml.etree.ElementTree import Element, ParseError

from netbrace.formats.network import Attributes, Network
from netbrace.formats.sndlib import place_nodes
from netbrace.formats.source import MARKS, Source
from netbrace.model.draft import Draft
from netbrace.model.errors import bad
from netbrace.model.limits import MAX_NESTING


def xml_draft(source: Source) -> Draft:
    root = _parse(source)
    if root.tag not in ("graphml", "network"):
        raise bad(
            source.name,
            f"its root element is <{root.tag}>",
            "The XML formats that can be read are GraphML and SNDlib.",
        )
    return (_graphml if root.tag == "graphml" else _sndlib)(source, root).draft()


def _parse(source: Source) -> Element:
    """The tree, with the namespaces taken off its tags."""
    from defusedxml import DefusedXmlException, ElementTree

    # A byte-order mark outranks the declaration, which an editor that re-encodes leaves as it was.
    marked = source.data.startswith(tuple(mark for mark, _ in MARKS)) or source.reading.encoding
    depth, file = (
        0,
        io.StringIO(source.text.lstrip()) if marked else io.BytesIO(source.data.lstrip()),
    )
    try:
        for event, element in ElementTree.iterparse(file, ("start", "end")):
            depth += 1 if event == "start" else -1
            element.tag = element.tag.rpartition("}")[2]
            if depth > MAX_NESTING:
                break
    except DefusedXmlException:
        raise bad(source.name, "it declares XML entities", "Remove its DOCTYPE.") from None
    except (ParseError, LookupError, ValueError) as error:
        raise bad(source.name, f"it is not valid XML ({error})", "Is the file whole?") from None
    if depth:
        raise bad(source.name, f"elements are nested over {MAX_NESTING} deep", "Flatten them.")
    root: Element = element
    return root


def _graphml(source: Source, root: Element) -> Network:
    if len(graphs := root.findall("graph")) != 1 or root.find(".//hyperedge") is not None:
        raise bad(
            source.name,
            f"it holds {len(graphs)} graphs, or hyperedges",
            "Give one graph with plain edges.",
        )
    keys = root.findall("key")
    names = {key.get("id"): key.get("attr.name") or key.get("id", "") for key in keys}
    defaults = {
        tag: {
            names[key.get("id")]: key.findtext("default")
            for key in keys
            if key.get("for", "all") in (tag, "all") and key.findtext("default")
        }
        for tag in ("node", "edge")
    }

    def attributes(element: Element) -> Attributes:
        own = {names.get(data.get("key"), ""): data.text for data in element.findall("data")}
        return defaults[element.tag] | own

    network = Network(source, "GraphML", directed=graphs[0].get("edgedefault") == "directed")
    for node in graphs[0].iter("node"):
        network.nodes.append((node.get("id", ""), attributes(node), f"node {node.get('id')!r}"))
    for number, edge in enumerate(graphs[0].iter("edge"), 1):
        network.edges.append(
            (edge.get("source", ""), edge.get("target", ""), attributes(edge), f"edge {number}")
        )
    return network


def _sndlib(source: Source, root: Element) -> Network:
    network = Network(source, "SNDlib", "candidates")
    for node in root.findall(".//nodes/node"):
        point = {axis: node.findtext(f"coordinates/{axis}") for axis in "xy"}
        network.nodes.append((node.get("id", ""), point, f"node {node.get('id')!r}"))
    for link in root.findall(".//links/link"):
        u, v = (link.findtext(end, "").strip() for end in ("source", "target"))
        network.edges.append((u, v, {}, f"link {link.get('id')!r}"))
    if root.find(".//nodes[@coordinatesType='pixel']") is None:
        place_nodes(network)
    return network
