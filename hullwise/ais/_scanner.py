"""One pass over a block of lines, written for Numba. It runs as plain Python too, where the tests check its indices."""

import numpy as np
from numpy.typing import NDArray

from hullwise.ais._reports import Flags
from hullwise.bearings import Floats

Numbers = NDArray[np.int32]

LINE, TAIL, FIRST_TEXT = range(3)
"""The kinds of span that are numbered. Each field of text in the head is one more."""

_LINE_FEED, _QUOTE, _MINUS, _ZERO = b'\n"-0'
_EXACT_DIGITS = 15  # So many fit a double, and one division then rounds as any correct parser does.
_POWERS_OF_TEN = np.array([float(10**power) for power in range(_EXACT_DIGITS + 1)])
_SHORTEST_USUAL_LINE = 48
_SLOT_BITS = 16
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_ONE = np.uint64(1)


def scan(
    data: NDArray[np.uint8],
    words: NDArray[np.uint64],
    number_at: Numbers,
    text_at: Numbers,
    separator: int,
    decimal: int,
) -> tuple[Floats, Numbers, Flags, Numbers, Numbers, Numbers, int]:
    """Read the head of each distinct line, and number the tails and texts so that equal ones mostly share a number.

    `data` ends in a line feed, and `words` has its eight bytes at every place. For each field of the head,
    `number_at` has its row among the values and `text_at` its kind of span, or -1. The MMSI is row 0.

    Returns, by distinct line, the values, the number of each kind of span, whether it is plain and how often it came.
    Then, by kind, each span's start and size with its closing mark, and their count. Last, how many bytes were read.
    """
    room, kinds = len(data) // _SHORTEST_USUAL_LINE + 1, max(FIRST_TEXT, text_at.max() + 1)
    values, numbered = np.empty((number_at.max() + 1, room)), np.empty((kinds, room), np.int32)
    plain, copies = np.zeros(room, np.bool_), np.empty(room, np.int32)
    spans, counts = np.empty((kinds, room, 2), np.int32), np.zeros(kinds, np.int32)
    # A clash evicts, so no input can make the search slow. An evicted text just gets a second number.
    slots = np.full((kinds, 1 << _SLOT_BITS), -1, np.int32)

    # Places are unsigned, or each would be tested for counting from the end.
    def slot_of(clue: np.uint64) -> np.uint64:
        return clue * _MIXER >> np.uint64(64 - _SLOT_BITS)

    def known(kind: int, slot: np.uint64, start: np.uint64) -> int:
        number = slots[kind, slot]
        if number < 0 or np.int64(start) + spans[kind, number, 1] > len(data):
            return -1
        earlier, size, differences = np.uint64(spans[kind, number, 0]), np.uint64(spans[kind, number, 1]), np.uint64(0)
        if size < 8:
            for step in range(size):
                differences |= np.uint64(data[start + np.uint64(step)] ^ data[earlier + np.uint64(step)])
        else:
            done, last = np.uint64(0), size - np.uint64(8)
            while done < last and not differences:
                differences, done = words[start + done] ^ words[earlier + done], done + np.uint64(8)
            differences |= words[start + last] ^ words[earlier + last]
        return -1 if differences else number

    def add(kind: int, slot: np.uint64, start: np.uint64, end: np.uint64) -> int:
        number = slots[kind, slot] = counts[kind]
        spans[kind, number, 0], spans[kind, number, 1], counts[kind] = start, end - start, number + 1
        return number

    def line_end(place: np.uint64) -> np.uint64:
        while data[place] != _LINE_FEED:
            place += _ONE
        return place + _ONE

    place = np.uint64(0)
    while place < len(data) and counts[LINE] < room:
        opening, line, clue = place, counts[LINE], np.uint64(0)
        if np.int64(place) + _SHORTEST_USUAL_LINE <= len(data):
            for step in range(0, _SHORTEST_USUAL_LINE, 8):
                clue = (clue << np.uint64(9) | clue >> np.uint64(55)) + words[place + np.uint64(step)]
        line_slot = slot_of(clue ^ clue >> np.uint64(32))
        earlier_line = known(LINE, line_slot, place)
        if earlier_line >= 0:
            copies[earlier_line] += 1
            place += np.uint64(spans[LINE, earlier_line, 1])
            continue
        ship, copies[line], numbered[TAIL, line] = np.uint64(0), 1, 0
        for field in range(len(number_at)):
            start = place
            if number_at[field] >= 0:
                negative = data[place] == _MINUS
                place += np.uint64(negative)
                whole, digits, decimals = np.uint64(0), 0, 0
                while _ZERO <= data[place] <= _ZERO + 9:
                    whole, digits = np.uint64(10) * whole + np.uint64(data[place] - _ZERO), digits + 1
                    place += _ONE
                if digits and data[place] == decimal:
                    place += _ONE
                    while _ZERO <= data[place] <= _ZERO + 9:
                        whole, decimals = np.uint64(10) * whole + np.uint64(data[place] - _ZERO), decimals + 1
                        place += _ONE
                if digits + decimals > _EXACT_DIGITS or (negative and not digits):
                    break
                value = np.int64(whole) / _POWERS_OF_TEN[decimals] if digits else np.nan
                values[number_at[field], line] = -value if negative else value
                ship = ship if number_at[field] else whole
            else:
                # Most texts repeat one that began alike, which spares the search for their end.
                kind, slot, number = text_at[field], np.uint64(0), -1
                if kind >= 0 and np.int64(place) + 8 <= len(data):
                    slot = slot_of(words[place])
                    number = known(kind, slot, place)
                if number >= 0:
                    place += np.uint64(spans[kind, number, 1] - 1)
                while data[place] != separator and data[place] != _LINE_FEED and data[place] != _QUOTE:
                    place += _ONE
                if kind >= 0 and data[place] == separator:
                    numbered[kind, line] = number if number >= 0 else add(kind, slot, start, place + _ONE)
            if data[place] != separator:
                break
            place += _ONE
        else:
            plain[line], slot = True, slot_of(ship)
            number = known(TAIL, slot, place)
            numbered[TAIL, line] = number if number >= 0 else add(TAIL, slot, place, line_end(place))
            place += np.uint64(spans[TAIL, numbered[TAIL, line], 1] - 1)
        place = line_end(place)
        add(LINE, line_slot, opening, place)
    lines = counts[LINE]
    return values[:, :lines], numbered[:, :lines], plain[:lines], copies[:lines], spans, counts, int(place)
