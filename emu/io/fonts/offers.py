"""The free fonts that `mu50 fonts install` can fetch."""

from typing import NamedTuple


class Offer(NamedTuple):
    title: str
    file_name: str
    url: str
    size: int
    sha256: str


OFFERS = {
    # Its author asks for no links to his own downloads, so this is a copy, at a fixed commit.
    "generaluser": Offer(
        "GeneralUser GS 1.471",
        "GeneralUser.sf2",
        "https://raw.githubusercontent.com/ad-si/GeneralUser/b9fdc98c358eeb6fb0b01f23de5eff87bfbb280b/GeneralUser.sf2",
        31_281_186,
        "f45b6b4a68b6bf3d792fcbb6d7de24dc701a0f89c5900a21ef3aaece993b839a",
    ),
}
