/** The settings of averaging. Null is the default for continuous data, and leaves stored epochs as they are. */
import * as v from 'valibot';
import { UsageError } from './errors.js';
import { about, complete, real, type Some, type StudySettings, type Values } from './settings.js';

const THRESHOLD = /^(mag|grad|eeg|eog)=(\d+\.?\d*(?:e\+?\d+)?)$/;
const REJECT_FORM =
  'must be auto, none, or thresholds such as eeg=150,eog=250 in µV, mag=4000 in fT and grad=4000 in fT/cm';

function thresholdsOf(reject: string): Record<string, number> | undefined {
  const matches = reject
    .toLowerCase()
    .replaceAll(' ', '')
    .split(',')
    .map((part) => THRESHOLD.exec(part));
  // A threshold in volts or teslas would silently reject everything.
  return matches.every((match) => Number(match?.[2]) >= 1)
    ? Object.fromEntries(matches.map((match) => [match?.[1], Number(match?.[2])]))
    : undefined;
}

const seconds = v.nullable(real(-100, 100));
const hertz = v.nullable(real(0, 1e6));

export const AVERAGING_FIELDS = {
  events: about(
    v.array(v.string()),
    'the events to average, separated by commas (default: every event)',
  ),
  difference: about(
    v.pipe(
      v.array(v.string()),
      v.check(({ length }) => length === 0 || length === 2, 'must name two events'),
    ),
    "two events: adds the first one's average less the second's as a condition",
  ),
  epochFrom: about(seconds, 'the start of each epoch, in seconds from its event (default: -0.2)'),
  epochTo: about(seconds, 'the end of each epoch, in seconds from its event (default: 0.5)'),
  highpass: about(hertz, 'removes what is slower than this, in Hz; 0 for no filter (default: 1)'),
  lowpass: about(hertz, 'removes what is faster than this, in Hz; 0 for no filter (default: 40)'),
  notch: about(hertz, 'removes mains hum at this frequency, in Hz'),
  reject: about(
    v.nullable(
      v.pipe(
        v.string(REJECT_FORM),
        v.check(
          (text) => ['auto', 'none'].includes(text) || thresholdsOf(text) !== undefined,
          REJECT_FORM,
        ),
      ),
    ),
    'drops epochs with a larger peak-to-peak size: auto, none, or such as eeg=150 (µV), mag=4000 (fT), grad=4000 (fT/cm) (default: auto)',
  ),
};

export type AveragingSettings = Values<typeof AVERAGING_FIELDS>;

export const DEFAULT_AVERAGING: Readonly<AveragingSettings> = {
  events: [],
  difference: [],
  epochFrom: null,
  epochTo: null,
  highpass: null,
  lowpass: null,
  notch: null,
  reject: null,
};

/** The averaging settings among some options, and the other options. */
export function splitAveraging<T extends Some<AveragingSettings>>(
  given: T,
): [Some<AveragingSettings>, Omit<T, keyof AveragingSettings>] {
  const part = (isAveraging: boolean): object =>
    Object.fromEntries(
      Object.entries(given).filter(([name]) => name in AVERAGING_FIELDS === isAveraging),
    );
  return [part(true), part(false) as Omit<T, keyof AveragingSettings>];
}

/** As the core takes them. */
export function averagingArguments(
  given: Some<AveragingSettings>,
  { exclude, keep }: Pick<StudySettings, 'exclude' | 'keep'>,
): { averaging: object; isAveragingAsked: boolean } {
  const settings = complete(AVERAGING_FIELDS, DEFAULT_AVERAGING, given);
  const { reject, epochFrom, epochTo, highpass, lowpass } = settings;
  if (epochFrom !== null && epochTo !== null && epochFrom >= epochTo) {
    throw new UsageError(
      `The epoch starts at ${epochFrom} s, and ends at ${epochTo} s. Let it end later.`,
    );
  }
  if (highpass && lowpass && highpass >= lowpass) {
    throw new UsageError(
      `A high-pass at ${highpass} Hz and a low-pass at ${lowpass} Hz leave nothing. Swap them.`,
    );
  }
  const thresholds = thresholdsOf(reject ?? '');
  return {
    averaging: {
      ...settings,
      rejection: thresholds ? 'given' : reject,
      thresholds: thresholds ?? {},
      exclude,
      keep,
    },
    isAveragingAsked: Object.values(settings).some((value) =>
      Array.isArray(value) ? value.length > 0 : value !== null,
    ),
  };
}
