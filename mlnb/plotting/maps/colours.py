"""Colours for communities and layers."""

from collections.abc import Mapping

import numpy as np

from mlnb.core.matrices import Floats, Ints
from mlnb.plotting.style import PALETTE

# After Okabe and Ito's seven come five of Paul Tol's, also made for colour-blind readers.
COMMUNITY_COLOURS = (*PALETTE[:6], "#7560C8", "#999933", "#AA4499", "#44AA99", "#B5651D", "#DDCC77")
LAYER_COLOURS = ("#4477AA", "#EE6677", "#228833", "#CCBB44", "#AA3377", "#66CCEE", "#EE7733", "#7560C8", "#44AA99")
LAYER_DASHES = ((), (5, 3), (1.5, 2.5))


def layer_style(number: int) -> tuple[str, tuple[float, ...]]:
    """A colour, and a pattern of dashes once the colours are used up."""
    turn, at = divmod(number, len(LAYER_COLOURS))
    return LAYER_COLOURS[at], LAYER_DASHES[turn % len(LAYER_DASHES)]


def colour_numbers(anchors: Floats, kept: Mapping[int, int]) -> Ints:
    """For each community, its place in `COMMUNITY_COLOURS`.

    The first ones all differ, and later ones differ from those nearby. Those in `kept` have theirs already.
    """
    count, places = len(COMMUNITY_COLOURS), np.nan_to_num(anchors)
    numbers = np.full(len(anchors), -1)
    numbers[list(kept)] = list(kept.values())
    for community in np.flatnonzero(numbers < 0).tolist():
        if community >= 40 * count:  # too small by now to be told apart by colour
            numbers[community] = community % count
            continue
        done = np.flatnonzero(numbers >= 0)
        gaps = np.hypot(*(places[done, :2] - places[community, :2]).T) - places[done, 2]
        nearest = np.full(count, np.inf)
        np.minimum.at(nearest, numbers[done], gaps)
        numbers[community] = np.argmax(nearest)
    return numbers
