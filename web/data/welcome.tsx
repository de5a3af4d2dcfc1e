/** The view before any file has come. */

import type { JSX } from 'preact';
import { DropZone } from './drop-zone.js';
import { HostedList } from './hosted.js';

const NEEDS = [
  [
    'A recording',
    'MEG or EEG, as it was recorded or already averaged: FIF, a CTF .ds folder, EDF, BDF, BrainVision (.vhdr, .vmrk and .eeg) or EEGLAB (.set and .fdt).',
  ],
  [
    'Electrode positions',
    'For EEG: .locs, .sfp, .elc, .bvef, or a table of names with x, y and z. Without them, standard names such as Cz give the positions.',
  ],
  [
    'A forward solution',
    "A model of the person's own head, as FIF. Without one, a template head is fitted to the recording.",
  ],
  [
    'A noise covariance',
    'A measure of the background noise, as FIF. Without one, the time before each event gives an estimate.',
  ],
];

export function Welcome(): JSX.Element {
  return (
    <div class="view welcome">
      <h1>Find the sources in your own recording</h1>
      <p class="lead">
        Drop the files that you already have. The page filters them, averages around their events,
        and shows where in the brain the response came from.
      </p>
      <DropZone isFirst />
      <HostedList />
      <div class="needs">
        {NEEDS.map(([name, text], i) => (
          <div class="card" key={name}>
            <h2>
              {name} {i > 0 && <span class="note">optional</span>}
            </h2>
            <p>{text}</p>
          </div>
        ))}
      </div>
      <p class="note">
        Results and the QUBO come out in formats that MNE-Python and dimod read. A saved result.json
        opens here too, and so do an outside solver's samples of an exported QUBO.
      </p>
    </div>
  );
}
