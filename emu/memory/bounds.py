"""Types for the fields of state that are not in the RAM. Each carries its bounds, to which a saved state is held.

An int is annotated with its range. Text has its choices or a pattern, and bytes have a pattern for their hexadecimal.
"""

from typing import Annotated

LAST_FRAME = 2**60

Frame = Annotated[int, range(LAST_FRAME)]
Data = Annotated[int, range(128)]
Words = Annotated[str, r"[^\x00-\x1f\x7f-\x9f\ud800-\udfff]{0,200}"]
HEX_DATA_BYTE = "(?:[0-7][0-9a-f])"
