"""Finding where a club's artwork has room for the words. For a worker."""

from io import BytesIO
from itertools import product
from typing import TYPE_CHECKING

from core.store.results.designs import WHOLE, Placement, Survey

if TYPE_CHECKING:
    from PIL.Image import Image

_SHADES = 40  # rows, and as many columns
_EDGE_PIXELS = 250
_STRAYING_COST = 0.004  # for each thousandth away from the usual spot, on the scale of lightness


def survey_of(artwork: bytes) -> Survey:
    from PIL import Image, ImageFilter

    with Image.open(BytesIO(artwork)) as image:
        width, height = image.size
        grey = image.convert("L").resize((_EDGE_PIXELS, _EDGE_PIXELS), Image.Resampling.BOX)
    coarse = grey.resize((_SHADES, _SHADES), Image.Resampling.BOX).tobytes()
    shades = [list(coarse[start : start + _SHADES]) for start in range(0, len(coarse), _SHADES)]
    return Survey(width, height, shades, _starting_spots(grey.filter(ImageFilter.FIND_EDGES), width, height))


def _starting_spots(edges: "Image", width: int, height: int) -> dict[str, Placement]:
    """The call and what goes under it near the middle, the number low on the left, and the QR low on the right."""
    # The items' sizes go by the shorter side. These turn a millimetre of an A4 page into thousandths.
    across = WHOLE / 210 * min(width, height) / width
    down = WHOLE / 210 * min(width, height) / height

    block = _calmest(edges, Placement(500, 560), range(380, 621, 40), range(280, 701, 10), 140 * across, 60 * down)
    number = _calmest(edges, Placement(170, 850), range(130, 281, 10), range(780, 901, 10), 40 * across, 18 * down)
    qr = _calmest(edges, Placement(860, 840), range(760, 901, 10), range(760, 881, 10), 30 * across, 30 * down)
    under_both = round(max(qr.y + 16 * down, number.y + 10 * down))
    check = _calmest(
        edges, Placement(500, 940), range(500, 501), range(min(under_both, 970), 976, 5), 130 * across, 7 * down
    )
    return {
        "call": Placement(block.x, round(block.y - 12 * down)),
        "name": Placement(block.x, round(block.y + 6 * down)),
        "honours": Placement(block.x, round(block.y + 19 * down)),
        "serial": Placement(number.x, round(number.y - 4 * down)),
        "date": Placement(number.x, round(number.y + 4 * down)),
        "qr": qr,
        "check": check,
        "title": Placement(500, 180, hidden=True),  # most artwork has it
    }


def _calmest(edges: "Image", usual: Placement, xs: range, ys: range, width: float, height: float) -> Placement:
    """The middle of the box of this size with the least detail in it. Of equally calm ones, the nearest to `usual`."""
    from PIL import ImageStat

    scale = _EDGE_PIXELS / WHOLE

    def cost(spot: Placement) -> float:
        left = (spot.x - width / 2) * scale
        top = (spot.y - height / 2) * scale
        box = edges.crop((left, top, left + width * scale, top + height * scale))
        straying = abs(spot.x - usual.x) + abs(spot.y - usual.y)
        return ImageStat.Stat(box).mean[0] + straying * _STRAYING_COST

    return min((Placement(x, y) for x, y in product(xs, ys)), key=cost)
