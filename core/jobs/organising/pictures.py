"""Taking in a club's artwork or logo. Both are kept as JPEG, which goes into a PDF as it is. For a worker."""

from io import BytesIO
from math import ceil, sqrt
from typing import TYPE_CHECKING

from core.refusal import Refusal

if TYPE_CHECKING:
    from PIL.Image import Image

# Only a plain JPEG can be decoded at a fraction of its size. WebP takes several times the memory of the others.
_MOST_MEGAPIXELS = {"JPEG": 60, "PNG": 18, "progressive JPEG": 18, "WEBP": 9}
_MOST_WHOLE_PIXELS = 18_000_000  # A3 at 300 dpi
_MOST_BYTES = 6 << 20  # leaves room for a thousand pages in a file that every platform takes
_ARTWORK_PIXELS = 3508  # A4's longer side at 300 dpi
_LOGO_PIXELS = 800
_MOST_OBLONG = 3
_ORIENTATION = 0x0112  # the EXIF tag


def as_artwork(picture: bytes) -> bytes:
    """A JPEG stays byte for byte, unless it has to be turned upright or is too large to send or to preview."""
    image, (width, height) = _decoded(picture, _ARTWORK_PIXELS)
    if max(width, height) > _MOST_OBLONG * min(width, height):
        raise Refusal("design.too_oblong", width=width, height=height, most=_MOST_OBLONG)
    if _prints_as_it_is(image) and len(picture) <= _MOST_BYTES and width * height <= _MOST_WHOLE_PIXELS:
        return picture
    image = _upright_on_white(image, _ARTWORK_PIXELS)
    quality = 95
    while len(jpeg := _as_jpeg(image, quality)) > _MOST_BYTES:
        quality -= 10
    return jpeg


def as_logo(picture: bytes) -> bytes:
    image, _ = _decoded(picture, _LOGO_PIXELS)
    return _as_jpeg(_upright_on_white(image, _LOGO_PIXELS), 95)


def _decoded(picture: bytes, longest: int) -> tuple["Image", tuple[int, int]]:
    """The picture, which may have been shrunk towards `longest`, and the size that it had."""
    from PIL import Image

    try:
        image = Image.open(BytesIO(picture), formats=("JPEG", "PNG", "WEBP"))
        width, height = image.size
        kind = _kind_of(image)
        most = _MOST_MEGAPIXELS[kind]
        if width * height > most * 1_000_000:
            raise Refusal("design.too_many_pixels", width=width, height=height, kind=kind, most=most)
        shrink = max(width // longest, height // longest, ceil(sqrt(width * height / _MOST_WHOLE_PIXELS)))
        image.draft(None, (max(width // shrink, 1), max(height // shrink, 1)))
        image.load()
        image.getexif()
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise Refusal("diploma.bad_picture") from None
    return image, (width, height)


def _kind_of(image: "Image") -> str:
    if image.format in ("PNG", "WEBP"):
        return image.format
    if image.info.get("progressive"):
        return "progressive JPEG"
    return "JPEG"  # also a camera's MPO


def _prints_as_it_is(image: "Image") -> bool:
    if image.format != "JPEG" or image.getexif().get(_ORIENTATION, 1) != 1:
        return False
    # The PDF library takes every CMYK picture to be inverted, as Adobe's are.
    return image.mode != "CMYK" or "adobe" in image.info


def _upright_on_white(image: "Image", longest: int) -> "Image":
    from PIL import Image, ImageOps

    profile = None
    if image.mode in ("RGB", "RGBA"):
        profile = image.info.get("icc_profile")
    if image.mode == "I;16":  # converting alone would make nearly every grey white
        image = image.point(lambda value: value / 256)
    if image.mode not in ("RGB", "RGBA", "CMYK") or "transparency" in image.info:
        image = image.convert("RGBA")
    image.thumbnail((longest, longest), Image.Resampling.LANCZOS)
    ImageOps.exif_transpose(image, in_place=True)
    if image.mode != "RGBA":  # only now that it is small, since converting makes a copy
        image = image.convert("RGBA")
    page = Image.new("RGB", image.size, "white")
    page.paste(image, mask=image)
    page.info["icc_profile"] = profile
    return page


def _as_jpeg(image: "Image", quality: int) -> bytes:
    saved = BytesIO()
    # Without subsampling, coloured lettering keeps its sharp edges.
    image.save(saved, "JPEG", quality=quality, subsampling=0, icc_profile=image.info["icc_profile"])
    return saved.getvalue()
