/** The parts of a result that a live one and a saved one share. */
import { type Signal, useSignal } from '@preact/signals';
import type { ComponentChildren, JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { sourceColour } from '../../shared/figures/palette.js';
import {
  describeAlternatives,
  describeFit,
  describeRegistration,
  headline,
} from '../../shared/formats/findings.js';
import {
  diagnosticsFor,
  type Report,
  type ReportedDiagnostic,
  type ReportedResult,
} from '../../shared/formats/report.js';
import { inMs } from '../../shared/formats/units.js';
import { METHODS } from '../../shared/settings.js';
import { timeAxis } from '../plots/time.js';
import { type Series, Traces } from '../plots/traces.js';
import { Brain } from '../scene/brain.js';
import type { Marker } from '../scene/markers.js';
import type { Paint, Side } from '../scene/painter.js';
import { BrainToolbar } from '../scene/toolbar.js';
import type { Anatomy } from '../state/anatomy.js';
import { Diagnostics } from '../ui/diagnostics.js';
import { Figure } from '../ui/figure.js';
import { CountOdds, SourceTable } from '../ui/source-table.js';
import { Slices } from './slices.js';

export function markersOf(
  { sources }: ReportedResult,
  anatomy: Anatomy,
  only: Side | null = null,
): Marker[] {
  return sources.flatMap((source, i): Marker | [] => {
    const side = (source.mni_mm ?? source.position_mm)[0] > 0 ? 'right' : 'left';
    if (only && side !== only) return [];
    return {
      at: anatomy.inflatedSources ? source.index : source.position_mm,
      kind: 'estimate',
      colour: sourceColour(i),
      label: `${i + 1}`,
      radiusMm: source.radius_mm,
      orientation: source.orientation,
    };
  });
}

/** Tints each source's region of the atlas. */
export function regionPaint({ sources }: ReportedResult): Paint {
  const regions = sources.map(({ region = '' }, i) => [region, sourceColour(i)] as const);
  return {
    values: new Float32Array(),
    colour: sourceColour(0),
    regions: new Map(regions.reverse()),
  };
}

function Courses({ result }: { result: ReportedResult }): JSX.Element | null {
  const series = useMemo(
    () =>
      result.sources.map(
        ({ moment_nam = [] }, i): Series => ({ lines: [moment_nam], colour: sourceColour(i) }),
      ),
    [result],
  );
  const { first_time_s: firstTime, sample_rate_hz: sampleRate, window_s } = result;
  if (firstTime === undefined || sampleRate === undefined || series.length === 0) return null;
  return (
    <Figure title="Time courses" note="of the sources, in their colours" class="plot" offersSvg>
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

interface FindingsProps {
  report: Report;
  place: number;
  anatomy: Anatomy;
  paint: Paint;
  /** Beside the headline, and under the brain. */
  offer?: ComponentChildren;
  legend?: ComponentChildren;
  actions?: (diagnostic: ReportedDiagnostic) => ComponentChildren;
}

/** Doubts and warnings stand above the brain, so that nobody reads a result before its doubt. */
export function Findings({
  report,
  place,
  anatomy,
  paint,
  offer,
  legend,
  actions,
}: FindingsProps): JSX.Element {
  const result = report.results[place] as ReportedResult;
  const diagnostics = diagnosticsFor(report, place);
  const only: Signal<Side | null> = useSignal(null);
  const method = METHODS.find(({ id }) => id === result.method)?.label ?? result.method;
  const rows = result.sources.map((source, i) => ({
    name: `Source ${i + 1}`,
    colour: sourceColour(i),
    index: source.index,
    positionMm: source.position_mm,
    mniMm: source.mni_mm,
    regionName: source.region,
    alternatives: describeAlternatives(source),
    peakNam: source.peak_nam,
    peakS: source.peak_s,
    radiusMm: source.radius_mm,
  }));
  return (
    <>
      <div class="card answer">
        <p role="status">{headline(result, diagnostics)}</p>
        {offer}
      </div>
      <Diagnostics
        all={diagnostics.filter(({ severity }) => severity !== 'note')}
        actions={actions}
      />
      <div class="anatomy">
        <Figure
          title={result.condition}
          note={`${method}, ${result.window_s.map(inMs).join(' to ')} ms`}
          class="hero"
          tools={<BrainToolbar anatomy={anatomy} onlySide={only} />}
        >
          <Brain
            anatomy={anatomy}
            label="The sources found"
            markers={markersOf(result, anatomy, only.value)}
            paint={paint}
            only={only.value}
          />
          {legend}
        </Figure>
        <Slices report={report} result={result} />
      </div>
      <div class="card findings">
        {rows.length > 0 && <SourceTable rows={rows} />}
        <p>{describeFit(result)}</p>
        {result.count_probabilities && <CountOdds probabilities={result.count_probabilities} />}
        <p class="note">{describeRegistration(report)}</p>
        <Diagnostics
          all={diagnostics.filter(({ severity }) => severity === 'note')}
          actions={actions}
        />
      </div>
      <Courses result={result} />
    </>
  );
}
