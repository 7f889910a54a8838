"""The free fonts that `mu50 fonts install` can fetch. Nothing else in the package reaches out to the network."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO, NamedTuple

from emu.errors import SoundFontError
from emu.io.fonts.places import own_folder
from emu.storage.files import Draft, writing

_TIMEOUT_SECONDS = 30
_READ_BYTES = 1 << 16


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


def place_of(offer: Offer) -> Path:
    return own_folder() / offer.file_name


def is_installed(offer: Offer) -> bool:
    try:
        with open(place_of(offer), "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest() == offer.sha256
    except OSError:
        return False


def download(offer: Offer, progress: Callable[[float], None]) -> None:
    """Fetch a font into our own folder. The file appears only once it is whole and its hash is right."""
    with Draft(str(place_of(offer))) as draft:
        if fault := _fetch(offer, draft.file, progress):
            advice = f"Get {offer.url} some other way, and run `mu50 fonts use FILE`"
            raise SoundFontError(f"cannot fetch {offer.title}: {fault}. {advice}")
        draft.close(durable=True)
        draft.commit()


def _fetch(offer: Offer, file: BinaryIO, progress: Callable[[float], None]) -> str:
    """Copy a font to a file, and return what went wrong, or "". A new opener reads the proxies afresh."""
    import http.client
    import urllib.request

    digest, size = hashlib.sha256(), 0
    try:
        with urllib.request.build_opener().open(offer.url, timeout=_TIMEOUT_SECONDS) as response:
            while size <= offer.size and (piece := response.read(_READ_BYTES)):
                with writing(str(place_of(offer))):
                    file.write(piece)
                digest.update(piece)
                size += len(piece)
                progress(min(size / offer.size, 1))
    except urllib.error.HTTPError as error:
        error.close()
        return f"the server answered {error.code} {error.reason}"
    except (OSError, http.client.HTTPException, ValueError) as error:
        cause = error.reason if isinstance(error, urllib.error.URLError) else error
        return str(getattr(cause, "strerror", None) or cause)
    if size < offer.size:
        return f"only {size:,} of its {offer.size:,} bytes came"
    return "" if digest.hexdigest() == offer.sha256 else "what came is not that file, since its SHA-256 differs"
