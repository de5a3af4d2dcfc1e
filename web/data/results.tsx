/** A result: just computed, or opened from a saved file. */
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { messageOf } from '../../shared/errors.js';
import { colourOf } from '../../shared/figures/palette.js';
import { localizationFiles } from '../../shared/formats/bundle.js';
import {
  describeFit,
  diagnosticsFor,
  type Report,
  type ReportedDiagnostic,
  type ReportedResult,
  toReport,
} from '../../shared/formats/report.js';
import { stcNotes } from '../../shared/formats/stc.js';
import { inMs, type OutputFile } from '../../shared/formats/text.js';
import { METHODS } from '../../shared/settings.js';
import { butterfly, rowsOf, timeAxis, windowMs } from '../plots/time.js';
import { type Series, Traces } from '../plots/traces.js';
import { type Anatomy, anatomyOfPoints } from '../scene/anatomy.js';
import { Brain, type BrainProps } from '../scene/brain.js';
import { paintOfEstimate } from '../scene/paints.js';
import { BrainToolbar } from '../scene/toolbar.js';
import { notify } from '../state/notices.js';
import { Select, Toggle } from '../ui/controls.js';
import { Diagnostics } from '../ui/diagnostics.js';
import { download, downloadZip } from '../ui/download.js';
import { Figure } from '../ui/figure.js';
import { CountOdds, SourceTable } from '../ui/source-table.js';
import type { Result } from './analysis.js';

/** Sources are told apart by these, in order of strength. */
const SOURCE_COLOURS = METHODS.map(({ id }) => colourOf(id));
const colourAt = (place: number): string => SOURCE_COLOURS[place % SOURCE_COLOURS.length] ?? '';
const SENSOR_SPAN_MM = 260;

function SourcesFigure({
  result,
  anatomy,
  tools,
  ...brain
}: {
  result: ReportedResult;
  anatomy: Anatomy;
  tools?: JSX.Element;
} & Partial<BrainProps>): JSX.Element {
  const [from, to] = result.window_s.map(inMs);
  const method = METHODS.find(({ id }) => id === result.method)?.label ?? result.method;
  const markers = result.sources.map((source, i) => ({
    at: anatomy.inflatedSources ? source.index : source.position_mm,
    kind: 'estimate' as const,
    colour: colourAt(i),
    label: `${i + 1}`,
    radiusMm: source.radius_mm,
  }));
  return (
    <Figure
      title={result.condition}
      note={`${method}, ${from} to ${to} ms`}
      class="hero"
      tools={
        <>
          {tools}
          <BrainToolbar anatomy={anatomy} />
        </>
      }
    >
      <Brain anatomy={anatomy} label="The sources found" markers={markers} {...brain} />
    </Figure>
  );
}

function Findings({
  result,
  diagnostics,
}: {
  result: ReportedResult;
  diagnostics: ReportedDiagnostic[];
}): JSX.Element {
  const rows = result.sources.map((source, i) => ({
    name: `Source ${i + 1}`,
    colour: colourAt(i),
    index: source.index,
    positionMm: source.position_mm,
    peakNam: source.peak_nam,
    peakS: source.peak_s,
    radiusMm: source.radius_mm,
  }));
  return (
    <div class="card findings">
      {rows.length > 0 && <SourceTable rows={rows} />}
      <p>{describeFit(result)}</p>
      {result.count_probabilities && <CountOdds probabilities={result.count_probabilities} />}
      <Diagnostics all={diagnostics.filter(({ severity }) => severity === 'note')} />
    </div>
  );
}

/** Above the brain, so that nobody reads a doubtful result before its doubt. */
function Cautions({ all }: { all: ReportedDiagnostic[] }): JSX.Element {
  return <Diagnostics all={all.filter(({ severity }) => severity !== 'note')} />;
}

function Courses({ result }: { result: ReportedResult }): JSX.Element | null {
  const series = useMemo(
    () =>
      result.sources.map(
        ({ moment_nam = [] }, i): Series => ({ lines: [moment_nam], colour: colourAt(i) }),
      ),
    [result],
  );
  const { first_time_s: firstTime, sample_rate_hz: sampleRate, window_s } = result;
  if (firstTime === undefined || sampleRate === undefined || series.length === 0) return null;
  return (
    <Figure title="Time courses" class="plot">
      <Traces
        series={series}
        x={timeAxis({ firstTime, sampleRate })}
        y={{ label: 'Moment (nAm)' }}
        label="The sources' time courses"
        shaded={[1000 * window_s[0], 1000 * window_s[1]]}
      />
    </Figure>
  );
}

const EXPORTS: [name: string, endings: RegExp][] = [
  ['Result (JSON)', /^result\.json$/],
  ['Tables (CSV)', /(sources|courses)\.csv$/],
  ['Dipoles (DIP)', /\.dip$/],
  ['Estimate (STC)', /\.stc$|-trans\.fif$/],
  ['QUBO (dimod, COO)', /-qubo[.-][a-z.]+$/],
  ['Everything (ZIP)', /./],
];

function Exports({ study, condition, settings, estimate }: Result): JSX.Element {
  const save = async (wanted: RegExp): Promise<void> => {
    const qubo =
      settings.method === 'qubo' && wanted.test('-qubo.json')
        ? await study.worker.call('buildQubo', condition, settings)
        : undefined;
    const files: OutputFile[] = localizationFiles(study.info, study.geometry, settings, [
      { index: condition, estimate, qubo },
    ]).filter(({ name }) => wanted.test(name));
    if (wanted.test('.stc')) for (const note of stcNotes([estimate], study.geometry)) notify(note);
    if (files.length > 1) await downloadZip('qubo-meg.zip', files);
    else if (files[0]) download(files[0]);
    else notify('There is no source to save.');
  };
  return (
    <div class="card">
      <h2>Export</h2>
      <div class="row">
        {EXPORTS.filter(([name]) => settings.method === 'qubo' || !name.startsWith('QUBO')).map(
          ([name, wanted]) => (
            <button
              type="button"
              key={name}
              onClick={() => save(wanted).catch((error: unknown) => notify(messageOf(error)))}
            >
              {name}
            </button>
          ),
        )}
      </div>
    </div>
  );
}

export function LiveResult({ result }: { result: Result }): JSX.Element {
  const { study, settings, estimate, explanation } = result;
  const [hasSensors, setSensors] = useState(true);
  const drawn = useMemo(() => {
    const samples = explanation.whitenedPower.length;
    return {
      report: toReport(study.info, settings, [{ estimate }], study.geometry),
      paint: paintOfEstimate(estimate, colourAt(0), study.info.sources),
      whitened: butterfly(rowsOf(explanation.whitened, samples)),
      residual: butterfly(rowsOf(explanation.residual, samples)),
    };
  }, [result]);
  const reported = drawn.report.results[0] as ReportedResult;
  const diagnostics = diagnosticsFor(drawn.report, 0);
  const sensors = (isEeg: boolean) =>
    study.info.channels.flatMap(({ type, positionMm }) =>
      (type === 'eeg') === isEeg && Number.isFinite(positionMm[0]) ? [positionMm] : [],
    );
  const shared = {
    x: timeAxis(estimate),
    y: { label: 'Noise standard deviations' },
    shaded: windowMs(estimate),
    sameScaleAs: drawn.whitened,
  };
  return (
    <>
      <Cautions all={diagnostics} />
      <SourcesFigure
        result={reported}
        anatomy={study.anatomy}
        paint={drawn.paint}
        spanMm={hasSensors ? SENSOR_SPAN_MM : undefined}
        dots={
          hasSensors
            ? [
                { at: sensors(false), colour: '#7f8ea3' },
                { at: sensors(true), colour: '#0a9f77' },
              ]
            : []
        }
        tools={
          <Toggle isOn={hasSensors} onChange={setSensors}>
            Sensors
          </Toggle>
        }
      />
      <Findings result={reported} diagnostics={diagnostics} />
      <div class="plots">
        <Courses result={reported} />
        <Figure title="Whitened data" class="plot">
          <Traces {...shared} series={drawn.whitened} label="Whitened traces" />
        </Figure>
        <Figure title="Residual" class="plot">
          <Traces {...shared} series={drawn.residual} label="What the sources leave unexplained" />
        </Figure>
      </div>
      <Exports {...result} />
    </>
  );
}

export function SavedResult({
  name,
  report,
  onClose,
}: {
  name: string;
  report: Report;
  onClose(): void;
}): JSX.Element {
  const [place, setPlace] = useState(0);
  const result = report.results[place] ?? (report.results[0] as ReportedResult);
  const diagnostics = diagnosticsFor(report, report.results.indexOf(result));
  const anatomy = useMemo(() => anatomyOfPoints(report.outline_mm ?? [0, 10, 50]), [report]);
  return (
    <>
      <div class="card row">
        <p>
          Saved result: <b>{name}</b>
        </p>
        {report.results.length > 1 && (
          <Select
            label="Saved condition"
            value={place}
            onChange={setPlace}
            choices={report.results.map(({ condition }, i) => [i, condition])}
          />
        )}
        <button type="button" onClick={onClose}>
          Close it
        </button>
      </div>
      <Cautions all={diagnostics} />
      <SourcesFigure result={result} anatomy={anatomy} />
      <Findings result={result} diagnostics={diagnostics} />
      <Courses result={result} />
    </>
  );
}
