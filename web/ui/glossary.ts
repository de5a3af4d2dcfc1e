/** Every term of the page, explained once. A label or a sentence finds its entry by the pattern. */

export const GLOSSARY: [pattern: RegExp, meaning: string][] = [
  [
    /\bRAP-MUSIC\b/,
    'RAP-MUSIC finds the place that best matches the main patterns of the data, takes it out, and repeats.',
  ],
  [
    /\bMxNE\b/,
    'The mixed-norm estimate spreads current over the cortex, but pays for every place that it uses, so few remain.',
  ],
  [
    /\bdSPM\b/,
    'dSPM is the minimum-norm map, divided at each place by what noise alone would give there.',
  ],
  [
    /\bMNE\b(?!-)/,
    'The minimum-norm estimate is the smallest spread of current that explains the data. It is blurred, and favours the surface.',
  ],
  [
    /\bLCMV\b/,
    'LCMV is a beamformer: for each place, a filter that lets that place through and shuts out the rest.',
  ],
  [
    /\bRefined\b/,
    'Refined is our method. It starts from the QUBO, uses the whole response, and says how far off it may be.',
  ],
  [
    /\bQUBO\b/,
    "A QUBO is a puzzle of on-off switches, with a cost for each switch and each pair. The paper's method gives each likely place in the brain a switch.",
  ],
  [
    /\bMEG\b/,
    'Magnetoencephalography measures the faint magnetic fields of the brain, with a helmet of sensors.',
  ],
  [
    /\bEEG\b/,
    'Electroencephalography measures the voltages of the brain, with electrodes on the scalp.',
  ],
  [
    /\bMNI\b/,
    'MNI coordinates place a point in a standard brain: x to the right, y to the front and z upward.',
  ],
  [/95% (radius|region)/, 'The ball that should hold the true source 19 times in 20.'],
  [/\bHit@\d+/, 'The share of true sources that were found within that many millimetres.'],
  [
    /^Strength|\bnAm\b/,
    "A source's strength is its current times its length, in nanoampere-metres (nAm). A typical response has 10 to 100.",
  ],
  [/^Peak$/, 'When the source is strongest, counted from the stimulus.'],
  [/^Seed/, 'The same seed always gives the same random sources and noise.'],
  [
    /^Noise$|\baverages\b/,
    'An experiment is repeated and averaged. The fewer the averages, the more noise is left.',
  ],
  [
    /^Correlation|^Correlated/,
    "How alike the sources' time courses are: 0 is unrelated, and 1 in perfect step.",
  ],
  [/^Head (shift|turn)/, 'The head moves in the helmet, and the methods are not told.'],
  [
    /^Slow peaks/,
    "Single slow waves, as real responses have, in place of the paper's fast bursts.",
  ],
  [
    /^Wrong head/,
    'The data come from a slightly different head than the one that the methods assume, as in real life.',
  ],
  [
    /^Sources to find/,
    'Most methods must be told how many sources there are. Refined can count them.',
  ],
  [
    /^Solver$|\banneal(er|ers|ing)\b/i,
    'An annealer seeks the lowest cost by random changes, bold at first and ever more careful.',
  ],
  [
    /^Tilt|\b(tangential|radial)\b/,
    'A tangential current runs parallel to the scalp, and a radial one points straight out of the head.',
  ],
  [/^Turn\b/, 'Turns the current like the hand of a clock, as seen from outside the head.'],
  [/^Inflate/, 'Blows the cortex up like a balloon, so that the inside of its folds can be seen.'],
  [
    /^Helmet/,
    'The sensors lie on this surface. Red is field that leaves the head, and blue field that enters it.',
  ],
  [
    /\bdipoles?\b/i,
    'A dipole is a short arrow of current: the sum of many neurons that are active together.',
  ],
  [/\bcortex\b/, 'The cortex is the folded outer sheet of the brain, where the sources lie.'],
  [/\bcandidates?\b/i, 'The candidates are the shortlist of places that could be sources.'],
  [/\bwindow\b/i, 'The window is the stretch of time that a method looks at.'],
  [
    /\bwhiten\w*/i,
    'Whitening rescales and unmixes the data until their noise is the same in every direction.',
  ],
  [
    /\bresidual\b/i,
    'The residual is what is left of the data once the field of the sources is subtracted.',
  ],
  [
    /\btemplates?\b(?! head)/,
    "A candidate's template is the field that it would contribute over the window.",
  ],
  [/\bgain\b/, 'The gain says what each sensor would read from a unit current at each place.'],
  [
    /\bcovariance\b/i,
    'The noise covariance says how large the noise is at each sensor, and how much of it neighbours share.',
  ],
  [/\bepochs?\b/i, 'An epoch is the stretch of a recording around one event.'],
  [/\bqubits?\b/, 'A qubit is a quantum switch, which can be partly on and partly off at once.'],
  [/^Condition$/, 'One kind of stimulus or event, whose epochs were averaged together.'],
  [/^Rank$/, 'How many independent signals the channels hold.'],
  [/^Off by|^error$/, 'The distance from a true source to the one that was found.'],
];

/** As an attribute, which web/ui/tooltip.tsx watches for. */
export function termOf(label: unknown): { 'data-term'?: number } {
  const text = [label]
    .flat()
    .filter((part) => typeof part === 'string')
    .join('');
  const place = GLOSSARY.findIndex(([pattern]) => pattern.test(text));
  return place < 0 ? {} : { 'data-term': place };
}
