"""One pass over a block of lines, written for Numba. It runs as plain Python too, where the tests check its indices."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hullwise.bearings import Floats

Numbers = NDArray[np.int32]
Bytes = NDArray[np.uint8]
Words = NDArray[np.uint64]

ODD, TAIL, FIRST_TEXT = range(3)
"""The kinds of span that are stored. Each field of text in the head is one more."""

_LINE_FEED, _QUOTE, _MINUS, _ZERO = b'\n"-0'
_EXACT_DIGITS = 15  # So many fit a double, and one division then rounds as any correct parser does.
_POWERS_OF_TEN = np.array([float(10**power) for power in range(_EXACT_DIGITS + 1)])
_LINE_CLUE_BYTES = 48  # A Danish line's time, MMSI and latitude.
_SLOT_BITS, _LINE_SLOT_BITS = 17, 11  # Many times the ships in Danish waters, and the lines that they send in a second.
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_ONE = np.uint64(1)


class Shape(NamedTuple):
    """For each field of the head, `number_at` has its row among the values and `text_at` its kind of span, or -1.

    The MMSI is row 0.
    """

    number_at: Numbers
    text_at: Numbers
    tail_fields: int
    separator: int
    decimal: int


class Scanned(NamedTuple):
    """What the scans of several blocks have found.

    By distinct plain line: the `values`, the number of each kind of span, and how often it came. By kind: the start
    and size of each span in `store`, with its closing mark. `counts` has the spans of each kind, and `filled` the
    lines and the bytes of the store. `recent` has the start, size and number of some lines of the present block.
    """

    values: Floats
    numbered: Numbers
    copies: Numbers
    spans: Numbers
    counts: Numbers
    filled: Numbers
    slots: Numbers
    recent: Numbers
    store: Bytes
    stored_words: Words

    @classmethod
    def empty(cls, shape: Shape, lines: int, store_bytes: int) -> "Scanned":
        kinds, store = max(FIRST_TEXT, shape.text_at.max() + 1), np.empty(store_bytes + 8, np.uint8)
        return cls(
            values=np.empty((shape.number_at.max() + 1, lines)),
            numbered=np.empty((kinds, lines), np.int32),
            copies=np.empty(lines, np.int32),
            spans=np.empty((kinds, lines, 2), np.int32),
            counts=np.empty(kinds, np.int32),
            filled=np.empty(2, np.int32),
            slots=np.empty((kinds, 1 << _SLOT_BITS), np.int32),
            recent=np.empty((1 << _LINE_SLOT_BITS, 3), np.int32),
            store=store,
            stored_words=words_of(store),
        ).cleared()

    def cleared(self) -> "Scanned":
        self.counts[:], self.filled[:], self.slots[:] = 0, 0, -1
        return self


def words_of(data: Bytes) -> Words:
    """The eight bytes at every place."""
    return np.ndarray((max(0, len(data) - 7),), np.uint64, data, strides=(1,))


def scan(data: Bytes, words: Words, shape: Shape, scanned: Scanned) -> np.int64:
    """Read the head of each distinct line, and number the tails and texts so that equal ones mostly share a number.

    `data` ends in a line feed. Returns how many of its bytes were read before `scanned` was full.
    """
    number_at, text_at, tail_fields, separator, decimal = shape
    values, numbered, copies, spans, counts, filled, slots, recent, store, stored_words = scanned
    if filled[1] + 2 * len(data) > len(stored_words):  # An odd line's texts may be stored beside the line.
        return np.int64(0)
    recent[:] = 0

    # A clash evicts, so no input can make the search slow. An evicted text just gets a second number.
    def slot_of(clue: np.uint64, bits: int) -> np.uint64:
        return clue * _MIXER >> np.uint64(64 - bits)

    # Places are unsigned, or each would be tested for counting from the end.
    def repeats(start: np.uint64, others: Words, earlier: np.uint64, size: np.uint64) -> bool:
        if not size or np.int64(start + size) > len(data) or np.int64(start) >= len(words):
            return False
        if size < 8:
            return not (words[start] ^ others[earlier]) << np.uint64(64 - 8 * np.int64(size))
        done, last, differences = np.uint64(0), size - np.uint64(8), np.uint64(0)
        while done < last and not differences:
            differences, done = words[start + done] ^ others[earlier + done], done + np.uint64(8)
        return not (differences | words[start + last] ^ others[earlier + last])

    def known(kind: int, slot: np.uint64, start: np.uint64) -> int:
        number = slots[kind, slot]
        if number < 0:
            return -1
        earlier, size = np.uint64(spans[kind, number, 0]), np.uint64(spans[kind, number, 1])
        return number if repeats(start, stored_words, earlier, size) else -1

    def add(kind: int, slot: np.uint64, start: np.uint64, end: np.uint64) -> int:
        number = slots[kind, slot] = counts[kind]
        at = np.uint64(filled[1])
        for step in range(end - start):
            store[at + np.uint64(step)] = data[start + np.uint64(step)]
        spans[kind, number, 0], spans[kind, number, 1] = at, end - start
        counts[kind], filled[1] = number + 1, at + end - start
        return number

    place = np.uint64(0)
    while place < len(data) and filled[0] + counts[ODD] < len(copies):
        opening, line, clue = place, filled[0], np.uint64(0)
        if np.int64(place) + _LINE_CLUE_BYTES <= len(data):
            for step in range(0, _LINE_CLUE_BYTES, 8):
                clue = (clue << np.uint64(9) | clue >> np.uint64(55)) + words[place + np.uint64(step)]
        like = slot_of(clue ^ clue >> np.uint64(32), _LINE_SLOT_BITS)
        if repeats(place, words, np.uint64(recent[like, 0]), np.uint64(recent[like, 1])):
            copies[recent[like, 2]] += 1
            place += np.uint64(recent[like, 1])
            continue
        ship, tail = np.uint64(0), -1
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
                    slot = slot_of(words[place], _SLOT_BITS)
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
            start, slot, marks = place, slot_of(ship, _SLOT_BITS), 0
            tail = known(TAIL, slot, place)
            if tail >= 0:
                place += np.uint64(spans[TAIL, tail, 1] - 1)
            else:
                while data[place] != _LINE_FEED and data[place] != _QUOTE:
                    marks, place = marks + (data[place] == separator), place + _ONE
                if data[place] == _LINE_FEED and marks == tail_fields - 1:
                    tail = add(TAIL, slot, start, place + _ONE)
        while data[place] != _LINE_FEED:
            place += _ONE
        place += _ONE
        if tail < 0:
            add(ODD, np.uint64(0), opening, place)
        else:
            numbered[TAIL, line], copies[line], filled[0] = tail, 1, line + 1
            recent[like, 0], recent[like, 1], recent[like, 2] = opening, place - opening, line
    return np.int64(place)
