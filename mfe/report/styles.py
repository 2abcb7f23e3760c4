"""The colour and line style of each method, the same in every figure."""

from dataclasses import dataclass
from itertools import cycle

from mfe.results import MethodInfo

Dashes = tuple[float, ...]

# The palette of Okabe and Ito, with two of Paul Tol's in place of their faint yellow.
BLUE, VERMILLION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
SKY, PINK, WINE, INDIGO = "#56B4E9", "#CC79A7", "#882255", "#332288"
BLACK, GREY = "#000000", "#808080"

SOLID: Dashes = ()
DASHED, DASH_DOT, DOTTED = (4.0, 1.5), (5.0, 1.2, 1.0, 1.2), (1.0, 1.2)


@dataclass(frozen=True)
class Style:
    colour: str
    dashes: Dashes = SOLID
    width: float = 1.1
    is_reference: bool = False


# In the order of panels: each three share one, and differ in both colour and dashes.
METHOD_STYLES = {
    "mfe-slack": Style(ORANGE, DASH_DOT),
    "mfeh": Style(WINE, DASHED),
    "mfe-lo": Style(BLUE),
    "qp1": Style(SKY, DASHED),
    "qp1-er": Style(VERMILLION),
    "qp1-er-cinit": Style(INDIGO, DASH_DOT),
    "hbmfe-lo-er": Style(GREEN, DASHED),
    "mfeh-fr": Style(PINK),
    "mfe-slack-fr": Style(INDIGO, DOTTED),
    "hbmfe-lo-tr": Style(ORANGE),
    "qp1-tr": Style(SKY, DASH_DOT),
    "rfe": Style(BLACK, width=0.7),
    "f-test": Style(GREY, DOTTED),
}
REFERENCE = Style(GREY, (8.0, 4.0), width=0.6, is_reference=True)
SECOND_REFERENCE = Style(GREY, width=0.6, is_reference=True)

_SPARE_COLOURS = (GREEN, BLUE, PINK, ORANGE, INDIGO, VERMILLION, SKY, WINE)
_SPARE_DASHES = ((2.0, 1.0), (7.0, 1.5), (4.0, 1.0, 1.0, 1.0, 1.0, 1.0))


def assign_styles(methods: list[MethodInfo]) -> dict[str, Style]:
    """A style per name. A method under a name of its own gets a spare one, unlike its base's."""
    spare = map(Style, cycle(_SPARE_COLOURS), cycle(_SPARE_DASHES))
    styles = {}
    for method in methods:
        base = METHOD_STYLES.get(method.base)
        if base and method.name == method.base:
            styles[method.name] = base
        else:
            styles[method.name] = next(s for s in spare if not base or s.colour != base.colour)
    return styles
