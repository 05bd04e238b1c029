"""How much a log may hold. docs/formats.md states the same figures."""

MIB = 1 << 20

MAX_RECEIVED = 20 * MIB  # a file as it arrives in a chat
MAX_UNPACKED = 200 * MIB  # a file on disk, or everything in an archive
MAX_QSOS = 500_000  # records, whether read or skipped
MAX_FILES = 1_000  # in one archive
MAX_VALUE = 2_000  # characters kept of one field
