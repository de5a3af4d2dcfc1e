/** A paragraph on how a result was made, for a paper's methods. */
import { methodOf, type Settings, VERSION } from '../settings.js';
import type { Averaging, StudyInfo } from '../types.js';
import { inMs, plural } from './units.js';

const METHOD_TEXTS: Record<string, string> = {
  qubo: 'by screening candidates and annealing a QUBO (Ryou & Kim, 2026)',
  refined:
    'by the refined method, which starts from the QUBO of Ryou & Kim, 2026, and moves each dipole to where its marginal likelihood is highest',
  mne: 'as the peaks of a minimum-norm estimate (Hämäläinen & Ilmoniemi, 1994)',
  dspm: 'as the peaks of a dSPM map (Dale et al., 2000)',
  mxne: 'by a mixed-norm estimate (Gramfort et al., 2012)',
  'rap-music': 'by RAP-MUSIC (Mosher & Leahy, 1999)',
  lcmv: "as the peaks of an LCMV beamformer's map (Van Veen et al., 1997)",
};

function describeAveraging({ applied, events }: Averaging): string {
  const { highpass, lowpass, notch, epochFrom, epochTo } = applied;
  const filters = Object.entries({ 'high-pass': highpass, 'low-pass': lowpass, notch }).flatMap(
    ([name, hertz]) => (hertz ? `${name} ${hertz} Hz` : []),
  );
  const total = (name: 'kept' | 'count'): number => events.reduce((sum, it) => sum + it[name], 0);
  const span =
    epochFrom === null || epochTo === null ? '' : ` from ${inMs(epochFrom)} to ${inMs(epochTo)} ms`;
  const filtering = filters.length > 0 ? `The data were filtered (${filters.join(', ')}). ` : '';
  return `${filtering}Of ${plural(total('count'), 'epoch')}${span}, ${total('kept')} were averaged.`;
}

export function methodsText(info: StudyInfo, { method, sources }: Settings): string {
  const has = (code: string): boolean => info.diagnostics.some((it) => it.code === code);
  const head =
    info.head === 'own'
      ? 'the given forward solution'
      : 'the fsaverage template (Fischl et al., 1999)';
  let noise = 'a noise covariance';
  if (has('noise-estimated')) noise = 'a noise covariance that was estimated from the baseline';
  if (has('noise-assumed')) noise = 'the assumption of independent noise';
  return [
    ...(info.averaging ? [describeAveraging(info.averaging)] : []),
    `${plural(info.channels.length, 'channel')} were whitened with ${noise}, to rank ${info.rank.meg + info.rank.eeg}.`,
    `With qubo-meg ${VERSION}, sources were chosen among ${info.sources} points of ${head},`,
    `${METHOD_TEXTS[method] ?? `by ${methodOf(method).label}`}.`,
    sources === 'auto'
      ? 'Their number was estimated from the data.'
      : `The method was asked for ${plural(sources, 'source')}.`,
    'Places are given in MNI305, and named by the Desikan-Killiany atlas (Desikan et al., 2006).',
  ].join(' ');
}
