/** The buttons of a diagnostic: where it is, and what can be done about it. */
import type { JSX } from 'preact';
import type { ReportedDiagnostic } from '../../shared/formats/report.js';
import { condition, type Result } from './analysis.js';
import {
  change,
  changeStudy,
  cursorMs,
  listChannels,
  pointedChannels,
  pointedMs,
  setWindowMs,
} from './steering.js';

type Remedy = [label: string, apply: () => void];

const PEAK_REACH_MS = 40;

function show(selector: string): void {
  document.querySelector(selector)?.scrollIntoView({ block: 'center' });
}

function remediesFor(
  { code, channels = [], times_s }: ReportedDiagnostic,
  { estimate, settings, study }: Result,
): Remedy[] {
  const { sources, window } = estimate;
  const them = channels.length > 1 ? 'them' : 'it';
  const peakMs =
    1000 * (sources[0]?.peakS ?? estimate.firstTime + window.peak / estimate.sampleRate);
  const [, endS = 0] = times_s ?? [];
  const narrow: Remedy = [
    'Look around the peak only',
    () => setWindowMs(peakMs - PEAK_REACH_MS, peakMs + PEAK_REACH_MS),
  ];
  const whole: Remedy = [
    'Let Refined search the whole response',
    () => change({ method: 'refined', sources: 'auto', tmin: null, tmax: null }),
  ];
  const after: Remedy[] =
    endS < window.toS
      ? [['Start the window after it', () => change({ tmin: Math.ceil(1000 * endS + 1) / 1000 })]]
      : [];
  const ask = (count: number): Remedy[] =>
    count > 0 ? [[`Ask for ${count}`, () => change({ sources: count })]] : [];
  const add = (what: string): Remedy[] => [
    [`Add ${what}…`, () => document.querySelector<HTMLElement>('.drop-zone input')?.click()],
  ];
  const remedies: Record<string, Remedy[]> = {
    'bad-channel': [[`Keep ${them}`, () => listChannels(channels, 'keep')]],
    'bad-channel-kept': [[`Leave ${them} out`, () => listChannels(channels, 'exclude')]],
    'channel-muted': [[`Leave ${them} out`, () => listChannels(channels, 'exclude')]],
    'electrode-places': [[`Leave ${them} out`, () => listChannels(channels, 'exclude')]],
    artefact: [...after, ['Leave it in', () => change({ removeArtefacts: false })]],
    blink: [['Leave it in', () => change({ removeArtefacts: false })]],
    'early-peak': after,
    'not-white': study.inputs.baseline
      ? []
      : [['Subtract the baseline', () => changeStudy({ baseline: true })]],
    'noise-fit': settings.sources === 'auto' ? [narrow] : [whole],
    'no-source': [settings.tmin === null ? narrow : whole],
    'weak-source': ask(sources.length - 1),
    'eye-source': ask(sources.length - 1),
    'little-explained': [...ask(sources.length + 1), narrow],
    'count-limit': [narrow],
    'count-differs':
      settings.method === 'qubo'
        ? [['Insist on the count', () => change({ cardinality: 'exact-k' })]]
        : [],
    'few-samples': [['Raise the regularization', () => change({ lcmvReg: 10 * settings.lcmvReg })]],
    'window-cut': [['Clear the window', () => change({ tmin: null, tmax: null })]],
    'plus-minus': [
      [
        'Choose the plain average',
        () => {
          condition.value = Math.max(
            0,
            study.info.conditions.findIndex((it) => !it.isPlusMinus),
          );
        },
      ],
    ],
    'noise-estimated': add('a covariance'),
    'noise-assumed': add('a covariance'),
    'template-head': add('a forward solution'),
    'electrodes-by-name': add('electrode positions'),
  };
  return remedies[code] ?? [];
}

const ABOUT_THE_HEAD = /^(template|head-position|sensors-inside|electrode|fiducial)/;

export function Remedies({
  diagnostic,
  result,
}: {
  diagnostic: ReportedDiagnostic;
  result: Result;
}): JSX.Element {
  const { code, channels = [], times_s } = diagnostic;
  const point = (): void => {
    pointedChannels.value = channels;
    pointedMs.value = times_s?.map((seconds) => 1000 * seconds) ?? null;
    if (times_s) cursorMs.value = 500 * (times_s[0] + times_s[1]);
    show('.sensors');
  };
  const isShown = result.study.info.channels.some(({ name }) => channels.includes(name));
  const all = remediesFor(diagnostic, result);
  if (ABOUT_THE_HEAD.test(code)) all.unshift(['Show the fit', () => show('.head-fit')]);
  if (times_s || isShown) all.unshift(['Show it', point]);
  return (
    <span class="remedies">
      {all.map(([label, apply]) => (
        <button type="button" key={label} onClick={apply}>
          {label}
        </button>
      ))}
    </span>
  );
}
