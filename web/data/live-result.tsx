/** The result of the present choices, with all that can be done to it. */
import type { JSX } from 'preact';
import { useEffect, useMemo } from 'preact/hooks';
import { sourceColour } from '../../shared/figures/palette.js';
import { type ReportedResult, toReport } from '../../shared/formats/report.js';
import { inPercent } from '../../shared/formats/units.js';
import type { Estimate } from '../../shared/types.js';
import { flyTo } from '../scene/camera.js';
import type { Paint } from '../scene/painter.js';
import { MAP_FLOOR, paintOfEstimate } from '../scene/paints.js';
import type { Result } from './analysis.js';
import { Comparison } from './comparison.js';
import { Exports } from './exports.js';
import { Findings, regionPaint } from './findings.js';
import { HeadFit } from './head-fit.js';
import { Remedies } from './remedies.js';
import { Sensors } from './sensors.js';
import { change } from './steering.js';

const BAR_STEPS = 12;

function paintOfResult(estimate: Estimate, reported: ReportedResult, count: number): Paint {
  const own = paintOfEstimate(estimate, sourceColour(0), count);
  if (own && estimate.map) return own;
  const colours = estimate.sources.flatMap(({ region }, i) =>
    (region?.members ?? []).map((member) => [member, sourceColour(i)] as const),
  );
  return { ...regionPaint(reported), ...own, colours: new Map(colours.reverse()) };
}

function ColourBar(): JSX.Element {
  return (
    <svg class="colour-bar" viewBox="0 0 300 16" role="img" aria-label="Colour bar of the map">
      <text x="36" y="12" text-anchor="end">
        {inPercent(MAP_FLOOR)}
      </text>
      {Array.from({ length: BAR_STEPS }, (_, i) => (
        <rect
          key={i}
          x={42 + 8 * i}
          y="3"
          width="8"
          height="10"
          fill={sourceColour(0)}
          opacity={((i + 1) / BAR_STEPS) ** 0.75}
        />
      ))}
      <text x="144" y="12">
        100% of the map's largest value
      </text>
    </svg>
  );
}

function OtherMethod({ settings, estimate }: Result): JSX.Element {
  const isRefined = settings.method === 'refined';
  const sources = estimate.sources.length || undefined;
  return (
    <button
      type="button"
      onClick={() =>
        change(isRefined ? { method: 'qubo', sources } : { method: 'refined', sources: 'auto' })
      }
    >
      {isRefined ? "Try the paper's method" : 'Let Refined count'}
    </button>
  );
}

export function LiveResult({ result }: { result: Result }): JSX.Element {
  const { study, settings, estimate } = result;
  const { report, paint } = useMemo(() => {
    const made = toReport(study.info, settings, [{ estimate }], study.geometry);
    return {
      report: made,
      paint: paintOfResult(estimate, made.results[0] as ReportedResult, study.info.sources),
    };
  }, [result]);
  // Each new condition opens facing its first source, from above enough to part the two sides.
  useEffect(() => {
    const [x, y] = estimate.sources[0]?.mniMm ?? [-1, -20];
    const isOnBothSides = estimate.sources.some(({ mniMm }) => mniMm[0] * x < 0);
    flyTo((180 * Math.atan2(x, y + 20)) / Math.PI, isOnBothSides ? 35 : 12);
  }, [study.inputs.recording, result.condition]);
  return (
    <>
      <Findings
        report={report}
        place={0}
        anatomy={study.anatomy}
        paint={paint}
        offer={<OtherMethod {...result} />}
        legend={
          estimate.map ? (
            <ColourBar />
          ) : (
            <p class="hint">
              An arrow is a current, a circle its 95% region, and a tint its part of the brain.
            </p>
          )
        }
        actions={(diagnostic) => <Remedies diagnostic={diagnostic} result={result} />}
      />
      <Sensors result={result} />
      <Comparison result={result} />
      <HeadFit study={study} />
      <Exports result={result} report={report} />
    </>
  );
}
