"""ADI, the tagged text that nearly every logger exports.

`careful` reads anything, a tag at a time. `quick` learns from it which tags the file uses, and then reads whole blocks
of such records with one pattern. Whatever the pattern doesn't match goes back to `careful`, so both give the same.
"""

from collections.abc import Iterator

from compat.format_2.frozen.logs.adi.careful import CarefulReader
from compat.format_2.frozen.logs.adi.quick import QuickReader
from compat.format_2.frozen.logs.batch import Batch
from compat.format_2.frozen.logs.limits import check_marks


def read_adi(data: bytes, *, sifted: bool = False) -> Iterator[Batch]:
    """If the records are to be sifted, a batch may have only the essential fields until it is completed."""
    check_marks(data, b"<EOR>", b"<eor>", b"<EoR>", b"<Eor>")
    careful = CarefulReader(data)
    quick = QuickReader(data, careful, sifted=sifted)
    at = 0
    stretch = 1  # how many records to read carefully after a miss
    while at < len(data):
        batch, at = quick.read(at)
        yield batch
        if len(batch.rows) >= 8:
            stretch = 1
            continue
        # Where the pattern keeps failing, try it less and less often.
        batch, end = careful.read(at, stretch)
        yield batch
        quick.learn(at, end)
        at = end
        stretch = min(2 * stretch, 256)
