"""Small files in forms that no library here writes, for the peer tests and the fuzzer's seeds."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from peers.ours import Array


@dataclass
class Signal:
    label: str
    digital: Array  # records by samples
    unit: str = "uV"
    physical: tuple[object, object] = (-500, 500)
    limits: tuple[int, int] = (-2048, 2047)
    filters: str = ""


def edf_file(
    signals: Sequence[Signal],
    lists: Sequence[bytes] = (),
    variant: str = "",
    records: int | None = None,
    seconds: float = 1,
    width: int = 2,
) -> bytes:
    """EDF, or BDF for a width of 3. `lists` has each record's annotations, as they are stored."""
    blocks = [
        signal.digital.astype("<i4")[..., None].view("u1")[..., :width].reshape(-1, size * width)
        for signal in signals
        for size in signal.digital.shape[1:]
    ]
    if lists:
        size = width * (max(map(len, lists)) // width + 1)
        blocks.append(np.array([list(text.ljust(size, b"\0")) for text in lists], "u1"))
        signals = [*signals, Signal(f"{'EB'[width - 2]}DF Annotations", blocks[-1], "")]

    def fields(length: int, *values: object) -> bytes:
        return b"".join(str(value).encode("latin-1").ljust(length) for value in values)

    header = [
        fields(8, "0" if width == 2 else "\xffBIOSEMI"),
        fields(80, "X X X X", "Startdate 01-JAN-2020 X X X"),
        fields(8, "01.01.20", "00.00.00", 256 * (len(signals) + 1)),
        fields(44, variant),
        fields(8, len(blocks[0]) if records is None else records, seconds),
        fields(4, len(signals)),
        fields(16, *(signal.label for signal in signals)),
        b" " * 80 * len(signals),
        fields(8, *(signal.unit for signal in signals)),
        fields(8, *(signal.physical[end] for end in (0, 1) for signal in signals)),
        fields(8, *(signal.limits[end] for end in (0, 1) for signal in signals)),
        fields(80, *(signal.filters for signal in signals)),
        fields(8, *(block.shape[1] // width for block in blocks)),
        b" " * 32 * len(signals),
    ]
    return b"".join(header) + np.hstack(blocks).tobytes()


def brainvision_files(
    stored: Array,
    channels: Sequence[str],
    markers: Sequence[str] = (),
    form: str = "INT_16",
    order: str = "MULTIPLEXED",
    common: str = "",
    more: str = "",
    encoding: str = "utf-8",
) -> dict[str, bytes]:
    """a.vhdr, a.vmrk and a.eeg, at 250 Hz. `form` is a binary one, or a decimal mark for text."""
    rows = stored.T if order == "MULTIPLEXED" else stored
    if form in ".,":
        layout = f"[ASCII Infos]\nDecimalSymbol={form}\nSkipLines=1\nSkipColumns=0"
        lines = ["a heading", *(" ".join(map(str, row)).replace(".", form) for row in rows), ""]
        data = "\r\n".join(lines).encode()
    else:
        layout = f"[Binary Infos]\nBinaryFormat={form}"
        types = {"INT_16": "<i2", "UINT_16": "<u2", "INT_32": "<i4", "IEEE_FLOAT_32": "<f4"}
        data = rows.astype(types[form]).tobytes()
    header = [
        "Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]",
        f"DataFile=a.eeg\nMarkerFile=a.vmrk\nDataFormat={'ASCII' if form in '.,' else 'BINARY'}",
        f"DataOrientation={order}\nNumberOfChannels={len(channels)}\nSamplingInterval=4000",
        f"{common}\n{layout}\n[Channel Infos]",
        *(f"Ch{number}={channel}" for number, channel in enumerate(channels, 1)),
        more,
    ]
    marks = [
        "Brain Vision Data Exchange Marker File, Version 1.0\n[Marker Infos]",
        *(f"Mk{number}={marker}" for number, marker in enumerate(markers, 1)),
    ]
    return {
        "a.vhdr": "\n".join(header).replace("\n", "\r\n").encode(encoding),
        "a.vmrk": "\n".join(marks).encode(encoding),
        "a.eeg": data,
    }


def foreign_files() -> dict[str, bytes]:
    """The parts by which other systems' files are known, with zeros for the rest."""
    zeros = bytes(1024)
    return {
        "kit.con": struct.pack("<8i", 0, 16, 32, 32, 512, 1248, 1, 1) + zeros,
        "c,rfDC": zeros + b"\0\1Bts".ljust(64, b"\0") + struct.pack(">q", len(zeros)),
        "config": b"\0\1A site" + zeros,
        "egi.raw": struct.pack(">i6hi2h", 4, 2014, 4, 8, 9, 46, 44, 736, 250, 256) + zeros,
        "signal1.bin": struct.pack("<4i", 1, 2100, 1028, 257) + zeros,
        "info.xml": b'<?xml version="1.0"?>\n<fileInfo xmlns="http://www.egi.com/info_mff"/>',
        "ant.cnt": b"RIFF\0\4\0\0CNT " + zeros,
        "ant64.cnt": b"RF64\0\4\0\0\0\0\0\0CNT " + zeros,
        "scan.cnt": b"Version 3.0" + zeros,
        "scan.avg": b"Version 3.0" + zeros,
        "curry.cdt": zeros,
        "big.set": b"MATLAB 7.3 MAT-file" + zeros,
        "big.mat": b"MATLAB 7.3 MAT-file" + zeros,
    }
