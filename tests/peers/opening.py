"""One Node process opens all the files of a test module, since starting one takes a second."""

import re

import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose

from peers.ours import Bridge


class Opener(Bridge):
    def open(self, path):
        self.info = self.call("openRecording", {"recording": path})
        self.names = [channel["name"] for channel in self.info["channels"]]
        self.types = [channel["type"] for channel in self.info["channels"]]
        self.codes = {diagnostic["code"] for diagnostic in self.info["diagnostics"]}
        return self

    def samples(self, first=0, count=None):
        count = self.info["samples"] - first if count is None else count
        return self.call("read", first, count).reshape(-1, count)

    def events(self):
        return sorted((event["sample"], event["name"]) for event in self.call("events"))

    def refuses(self, path, message):
        with pytest.raises(RuntimeError, match=message):
            self.open(path)

    def agrees_with(self, raw, rows=slice(None)):
        """In names, rate, annotations and samples, whole and from the middle of a record."""
        assert self.names == raw.ch_names
        assert self.info["sampleRate"] == pytest.approx(raw.info["sfreq"], rel=1e-12)
        assert self.info["samples"] == raw.n_times
        whole = self.samples()
        assert_allclose(whole[rows], raw.get_data()[rows], rtol=3e-7, atol=1e-15)
        first, count = int(raw.n_times) // 3 + 1, int(raw.n_times) // 2
        assert np.array_equal(self.samples(first, count), whole[:, first : first + count])

        no_event = "(?i)(?!(Comment/)?(bad|edge|boundary)|New Segment)"
        expected = []
        if names := [name for name in raw.annotations.description if re.match(no_event, name)]:
            codes = {name: code for code, name in enumerate(names)}
            events, _ = mne.events_from_annotations(raw, codes, regexp=no_event)
            expected = sorted((sample, names[code]) for sample, _, code in events)
        # The codes of a trigger channel are events too.
        found = [e for e in self.events() if "trigger" not in self.types or not e[1].isdigit()]
        assert found == expected


def annotated_raw(channels=6, seconds=8, rate=250):
    names = mne.channels.make_standard_montage("biosemi64").ch_names[:channels]
    noise = 2e-5 * np.random.default_rng(0).normal(size=(channels, seconds * rate))
    raw = mne.io.RawArray(noise, mne.create_info(names, rate, "eeg"))
    return raw.set_annotations(
        mne.Annotations([0.5, 1.24, 2, 5], [0, 0.1, 0.5, 0], ["left", "größer", "BAD_x", "left"])
    )
