"""HTML and SVG as a tree, so that a name from AIS can only ever be text."""

from xml.etree.ElementTree import Element


def node(tag: str, *content: Element | str, **attributes: object) -> Element:
    """An element with its content. `tag` may carry classes, as in `td.figure`."""
    name, *classes = tag.split(".")
    made = Element(name, {key.replace("_", "-"): str(value) for key, value in attributes.items()})
    if classes:
        made.set("class", " ".join(classes))
    for piece in content:
        if not isinstance(piece, str):
            made.append(piece)
        elif len(made):
            made[-1].tail = (made[-1].tail or "") + _printable(piece)
        else:
            made.text = (made.text or "") + _printable(piece)
    return made


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text)
