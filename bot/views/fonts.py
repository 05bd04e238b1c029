"""The typeface of the diplomas and pictures: Lato, under the SIL Open Font Licence, from the fontpkg-lato package."""

from importlib.resources import files


def font_path(weight: str) -> str:
    return str(files("fontpkg_lato") / "files" / f"Lato-{weight}.ttf")
