"""The manual's Data Value Assign Tables: what each data value of an effect parameter stands for."""

from itertools import accumulate


def _steps(first: float, *runs: tuple[int, float]) -> tuple[float, ...]:
    """A table that climbs from `first` by runs of (count, step)."""
    return tuple(round(value, 4) for value in accumulate([first, *(step for n, step in runs for _ in range(n))]))


def _spread(last: float) -> tuple[float, ...]:
    return tuple(round(0.1 + (last - 0.1) * data / 127, 1) for data in range(128))


def _numbers(text: str) -> tuple[float, ...]:
    return tuple(map(float, text.split()))


# Table 1 prints these cut to three figures; the chip counts in steps of 44100 / 2**20 Hz.
LFO_FREQUENCY_HZ = tuple(
    count * 44100 / 2**20 for count in _steps(0, (64, 1), (12, 2), (12, 4), (13, 8), (12, 16), (12, 32), (2, 64))
)
MODULATION_DELAY_MS = _steps(0, (100, 0.1), (5, 1.1)) + _numbers(  # table 2
    "17.1 18.6 20.2 21.8 23.3 24.9 26.5 28 29.6 31.2 32.8 34.3 35.9 37.5 39 40.6 42.2 43.7 45.3 46.9 48.4 50"
)
EQ_FREQUENCY_HZ = _numbers(  # table 3
    "20 22 25 28 32 36 40 45 50 56 63 70 80 90 100 110 125 140 160 180 200 225 250 280 315 355 400 450 500 560 630 "
    "700 800 900 1000 1100 1200 1400 1600 1800 2000 2200 2500 2800 3200 3600 4000 4500 5000 5600 6300 7000 8000 "
    "9000 10000 11000 12000 14000 16000 18000 20000"
)
REVERB_TIME_S = _steps(0.3, (47, 0.1), (10, 0.5), (10, 1), (2, 5))  # table 4
DELAY_200_MS = _spread(200)  # table 5
ROOM_SIZE = _spread(20)[:45]  # table 6
DELAY_400_MS = _spread(400)  # table 7
DIMENSION_M = _numbers(  # table 8
    "0.5 0.8 1 1.3 1.5 1.8 2 2.3 2.6 2.8 3.1 3.3 3.6 3.9 4.1 4.4 4.6 4.9 5.2 5.4 5.7 5.9 6.2 6.5 6.7 7 7.2 7.5 7.8 8 "
    "8.3 8.6 8.8 9.1 9.4 9.6 9.9 10.2 10.4 10.7 11 11.2 11.5 11.8 12.1 12.3 12.6 12.9 13.1 13.4 13.7 14 14.2 14.5 "
    "14.8 15.1 15.4 15.6 15.9 16.2 16.5 16.8 17.1 17.3 17.6 17.9 18.2 18.5 18.8 19.1 19.4 19.7 20 20.2 20.5 20.8 "
    "21.1 21.4 21.7 22 22.4 22.7 23 23.3 23.6 23.9 24.2 24.5 24.9 25.2 25.5 25.8 26.1 26.5 26.8 27.1 27.5 27.8 28.1 "
    "28.5 28.8 29.2 29.5 29.9 30.2"
)
ATTACK_MS = _numbers("1 2 3 4 5 6 7 8 9 10 12 14 16 18 20 23 26 30 35 40")
RELEASE_MS = _numbers("10 15 25 35 45 55 65 75 85 100 115 140 170 230 340 680")
COMPRESSOR_RATIO = _numbers("1 1.5 2 3 5 7 10 20")
GATE_RATIO = _numbers("1 1.5 2 2.5 3 3.5 4 5")  # the manual gives the ends; the steps between are assumed

MULTI_EQ_PRESETS = {  # gain, frequency and Q of the five bands, as data
    "Flat": ((64, 12, 7), (64, 28, 7), (64, 34, 7), (64, 46, 7), (64, 52, 7)),
    "Jazz": ((58, 8, 7), (66, 16, 3), (68, 33, 3), (60, 44, 5), (58, 50, 7)),
    "Pops": ((68, 16, 7), (60, 24, 20), (67, 34, 7), (60, 40, 20), (70, 48, 7)),
    "Rock": ((71, 16, 7), (68, 20, 7), (60, 36, 5), (68, 41, 10), (66, 50, 7)),
    "Classic": ((67, 12, 7), (68, 24, 7), (64, 34, 5), (66, 50, 7), (61, 52, 7)),
}
