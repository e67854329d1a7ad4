"""Write SVG elements. Content and attributes are escaped unless they are elements themselves."""

from markupsafe import Markup

INK, GREY = "#1c2128", "#59636e"

# The fill, outline and lettering of each verdict. Its name is always written beside them.
COLOURS = {
    "proved": ("#c9ecd3", "#1a7f37", INK),
    "conditional": ("#d6e8fb", "#0b5394", INK),
    "bounded": ("#e9e0f8", "#6639ba", INK),
    "tested": ("#fbf1c9", "#8a6d00", INK),
    "reproduced": ("#c9ecd3", "#1a7f37", INK),
    "refuted": ("#b3261e", "#7d1a14", "#ffffff"),
    "not-reproduced": ("#fddcc2", "#b3490a", INK),
    "undecided": ("#e4e7eb", GREY, INK),
    "unchecked": ("#ffffff", GREY, INK),
    "error": (INK, INK, "#ffffff"),
}


def element(tag: str, *content: str, **attributes: object) -> Markup:
    """
    >>> print(element("text", "a < b", font_size=1 / 3))
    <text font-size="0.3">a &lt; b</text>
    """
    shown = {k: f"{v:.1f}" if isinstance(v, float) else v for k, v in attributes.items()}
    pairs = (Markup(' {}="{}"').format(k.replace("_", "-"), v) for k, v in shown.items())
    return Markup("<{0}{1}>{2}</{0}>").format(tag, Markup().join(pairs), Markup().join(content))


def drawing(title: str, width: float, height: float, *content: Markup) -> str:
    """A whole picture, on a background of its own so that it also reads on a dark page."""
    size = {"width": round(width), "height": round(height)}
    parts = (element("title", title), element("rect", **size, rx=8, fill="#ffffff"), *content)
    svg = element(
        "svg",
        *(part + "\n" for part in parts),
        xmlns="http://www.w3.org/2000/svg",
        viewBox="0 0 {width} {height}".format(**size),
        font_family="Helvetica, Arial, Liberation Sans, DejaVu Sans, Libertinus Serif, sans-serif",
        fill=INK,
        **size,
    )
    return f"{svg}\n"


def label(text: str, at: complex, size: int, anchor: str = "middle", **style: object) -> Markup:
    """One line of text, whose middle is at the height of `at`."""
    y = at.imag + 0.35 * size
    return element("text", text, x=at.real, y=y, font_size=size, text_anchor=anchor, **style)


def arrow(path: str, tip: complex, direction: complex, **style: object) -> Markup:
    """A line, and a head that points along `direction`."""
    unit = direction / abs(direction)
    corners = points(tip, tip - unit * (7 + 3.2j), tip - unit * (7 - 3.2j))
    line = element("path", d=path, fill="none", stroke=GREY, stroke_width=1.1, **style)
    return line + element("polygon", points=corners, fill=GREY)


def points(*places: complex) -> str:
    return " ".join(f"{place.real:.1f},{place.imag:.1f}" for place in places)
