/** The claims of the paper's section 5, and ours for `mismatch`, each as bounds on intervals. */
import type { Interval } from '../types.js';
import { agreementInMm, agreementOf, type Measured } from './agreement.js';
import type { ExperimentName } from './designs.js';
import { PAPER_COVERAGE } from './paper.js';
import { errorMm, type Measure, type Pick, type Samples } from './samples.js';
import type { Row } from './summary.js';
import { variantOf } from './variants.js';
import { type Check, type Claim, judge } from './verdicts.js';

const NEGATIVE: Check['bounds'] = [-Infinity, -1e-9];
const POSITIVE: Check['bounds'] = [1e-9, Infinity];
/** What "alike" means between two errors. */
const ALIKE: Check['bounds'] = [-2, 2];
const BASELINES = ['mne', 'dspm', 'mxne', 'rap-music', 'lcmv'];

type Where = Omit<Pick, 'method'>;

const whereOf = ({ nave, sources }: Where): string =>
  (nave ? ` at nave ${nave}` : '') + (sources ? ` with k = ${sources}` : '');
const name = (pick: Pick): string => variantOf(pick.method).label + whereOf(pick);

function claimsOf(
  samples: Samples,
  all: Row[],
): Partial<Record<ExperimentName, () => Record<string, Check[]>>> {
  const rowsOf = ({ method, nave, sources }: Pick): Row[] =>
    all.filter(
      (row) =>
        row.method === method &&
        row.nave === (nave ?? row.nave) &&
        row.sources === (sources ?? row.sources),
    );
  const about = (
    measured: Measured,
    ...picks: Pick[]
  ): { rows: Row[]; figures: Check['figures'] } => ({
    rows: picks.flatMap(rowsOf),
    figures: picks.flatMap((pick) =>
      rowsOf(pick).flatMap((row) => agreementOf(row, measured, whereOf(pick))),
    ),
  });
  const means = (a: Pick, b: Pick, bounds = NEGATIVE): Check => ({
    what: `mean error, ${name(a)} − ${name(b)}`,
    unit: 'mm',
    interval: samples.difference(a, b),
    ...about('mean_mm', a, b),
    bounds,
  });
  const medians = (a: Pick, b: Pick, bounds = NEGATIVE): Check => ({
    what: `median error, ${name(a)} − ${name(b)}`,
    unit: 'mm',
    interval: samples.medianDifference(a, b),
    ...about('median_mm', a, b),
    bounds,
  });
  const beats = (method: string, rivals: string[], where: Where = {}, compare = means): Check[] =>
    rivals
      .filter((rival) => rival !== method)
      .map((rival) => compare({ method, ...where }, { method: rival, ...where }));
  const hits = (key: 'hit10' | 'hit20'): Check[] =>
    BASELINES.map((method) => ({
      what: `Hit@${key.slice(3)}, QUBO − ${name({ method })}`,
      unit: 'share',
      interval: samples.difference({ method: 'qubo' }, { method }, (record) => record[key]),
      ...about(key, { method: 'qubo' }, { method }),
      bounds: POSITIVE,
    }));
  const share = (
    what: string,
    pick: Pick,
    measure: Measure,
    bounds: Check['bounds'],
    measured: Measured,
  ): Check => ({
    what,
    unit: 'share',
    ...about(measured, pick),
    interval: samples.share(samples.pick(pick).map(measure)),
    bounds,
  });
  const miscounts = (method: string, bounds: Check['bounds']): Check =>
    share(
      `trials in which ${name({ method })} returns a wrong count`,
      { method },
      (record) => Number(record.foundIndices.length !== record.sources),
      bounds,
      'right_count',
    );
  const coverageGap = (): Check => {
    const mean = (isFull: boolean): Interval | null =>
      samples.mean(
        samples
          .pick({ method: 'qubo' })
          .filter((record) => (record.coverage === 1) === isFull)
          .map(errorMm),
      );
    const [missed, full] = [mean(false), mean(true)];
    return {
      what: 'mean error, a source missed − all screened in',
      unit: 'mm',
      interval: missed &&
        full && {
          value: missed.value - full.value,
          low: missed.low - full.high,
          high: missed.high - full.low,
        },
      bounds: POSITIVE,
      rows: rowsOf({ method: 'qubo' }),
      figures: PAPER_COVERAGE.flatMap(({ coverage, mean_mm }) => {
        const records = samples.pick({ method: 'qubo' });
        const ours = samples.mean(records.filter((it) => it.coverage === coverage).map(errorMm));
        const what = `mean error with ${100 * coverage}% screened in`;
        return ours ? agreementInMm(what, ours, mean_mm, records.length) : [];
      }),
    };
  };
  const noiseRivals = ['mne', 'mxne', 'rap-music'];
  const qubo = (where: Where): Pick => ({ method: 'qubo', ...where });

  return {
    main: () => ({
      'QUBO has the lowest mean error.': beats('qubo', BASELINES),
      'QUBO has the lowest median error.': beats('qubo', BASELINES, {}, medians),
      'QUBO has the highest hit rates.': [...hits('hit10'), ...hits('hit20')],
      "QUBO's mean error is under half of MxNE's (the paper: 62% less).": [
        {
          what: 'mean error, QUBO − ½ MxNE',
          unit: 'mm',
          interval: samples.difference(qubo({}), { method: 'mxne' }, errorMm, 0.5),
          ...about('mean_mm', qubo({}), { method: 'mxne' }),
          bounds: NEGATIVE,
        },
      ],
      'MxNE is the best baseline by mean error.': beats('mxne', BASELINES),
      'MNE has the largest mean error.': ['qubo', ...BASELINES.slice(1)].map((method) =>
        means({ method }, { method: 'mne' }),
      ),
      'QUBO returns the right number of sources, in 95% of trials or more.': [
        miscounts('qubo', [0, 0.05]),
      ],
      'MxNE often returns too few, in 20% of trials or more.': [miscounts('mxne', [0.2, 1])],
      'QUBO errs more when screening has missed a source.': [coverageGap()],
    }),
    noise: () => ({
      "QUBO's error falls as the noise does.": [
        means(qubo({ nave: 20 }), qubo({ nave: 5 })),
        means(qubo({ nave: 100 }), qubo({ nave: 20 })),
      ],
      'At nave 5, QUBO and MxNE are alike, within 5 mm.': [
        means(qubo({ nave: 5 }), { method: 'mxne', nave: 5 }, [-5, 5]),
      ],
      'From nave 10 up, QUBO beats MxNE.': [10, 20, 30, 50, 100].flatMap((nave) =>
        beats('qubo', ['mxne'], { nave }),
      ),
      'From nave 5 to 50, QUBO has the lowest mean error of the four.': [5, 10, 20, 30, 50].flatMap(
        (nave) => beats('qubo', noiseRivals, { nave }),
      ),
      'At nave 100, RAP-MUSIC beats QUBO.': beats('rap-music', ['qubo'], { nave: 100 }),
    }),
    'source-count': () => ({
      'With one source, QUBO is exact in at least half of the trials.': [
        share(
          'trials without error',
          qubo({ sources: 1 }),
          (record) => Number(record.errorMm === 0),
          [0.5, 1],
          'median_mm',
        ),
      ],
      'With two sources, QUBO has the lowest median error.': beats(
        'qubo',
        BASELINES,
        { sources: 2 },
        medians,
      ),
      "With three, QUBO's and RAP-MUSIC's medians are alike, within 2 mm.": [
        medians(qubo({ sources: 3 }), { method: 'rap-music', sources: 3 }, ALIKE),
      ],
      "QUBO's median error grows from one source to three.": [
        medians(qubo({ sources: 1 }), qubo({ sources: 3 })),
      ],
    }),
    cardinality: () => ({
      'Soft-k matches exact-k, within 2 mm.': [
        means({ method: 'soft-k' }, { method: 'exact-k' }, ALIKE),
      ],
      'Soft-k selects the right number, in 95% of trials or more.': [
        miscounts('soft-k', [0, 0.05]),
      ],
      'No-k has a larger mean error.': beats('soft-k', ['no-k']),
      'No-k often selects a wrong number, in 10% of trials or more.': [miscounts('no-k', [0.1, 1])],
    }),
    mismatch: () => ({
      "Refined errs less than the paper's method.": beats('refined', ['qubo']),
      'Using the whole response helps.': beats('refined-compressed', ['qubo']),
      'Whitening in time helps.': beats('refined-whitened', ['refined-compressed']),
      'Relocation helps.': beats('refined-relocated', ['refined-whitened']),
      'Allowing for error in the head model helps.': beats('refined', ['refined-relocated']),
    }),
  };
}

export function judgeClaims(experiment: ExperimentName, samples: Samples, rows: Row[]): Claim[] {
  const claims = claimsOf(samples, rows)[experiment]?.() ?? {};
  return Object.entries(claims).flatMap(([claim, checks]) => judge(claim, checks));
}
