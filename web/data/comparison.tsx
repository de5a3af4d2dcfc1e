/** The result beside another condition's, or beside every other method's. */
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { messageOf } from '../../shared/errors.js';
import { sourceColour } from '../../shared/figures/palette.js';
import { type ReportedResult, toReport } from '../../shared/formats/report.js';
import { inMs } from '../../shared/formats/units.js';
import { completeSettings, METHODS, type Settings } from '../../shared/settings.js';
import { Brain } from '../scene/brain.js';
import { paintOfEstimate } from '../scene/paints.js';
import { useLatest } from '../state/latest.js';
import { Select, Swatch } from '../ui/controls.js';
import { Diagnostics } from '../ui/diagnostics.js';
import { Figure } from '../ui/figure.js';
import { settings as chosenSettings, localizeOrGuess, type Result } from './analysis.js';
import { markersOf } from './findings.js';

interface Rival {
  title: string;
  condition: number;
  settings: Settings;
}

function Panel({ rival, result }: { rival: Rival; result: Result }): JSX.Element {
  const { study } = result;
  const { value, error } = useLatest(async () => {
    const { estimate, settings } = await localizeOrGuess(
      study.worker,
      rival.condition,
      rival.settings,
    );
    const reported = toReport(study.info, settings, [{ estimate }]).results[0] as ReportedResult;
    return {
      result,
      estimate,
      reported,
      paint: estimate.map && paintOfEstimate(estimate, sourceColour(0), study.info.sources),
    };
  }, [result, rival.condition]);
  const solved = value?.result === result ? value : undefined;
  return (
    <div class="rival">
      <b>{rival.title}</b>
      <Brain
        anatomy={study.anatomy}
        label={`The sources of ${rival.title}`}
        paint={solved?.paint}
        markers={solved && markersOf(solved.reported, study.anatomy)}
      />
      {error !== undefined && <p class="problem">{messageOf(error)}</p>}
      <ul>
        {solved?.estimate.sources.map(({ regionName, peakS }, i) => (
          <li key={i}>
            <Swatch colour={sourceColour(i)} />
            {regionName}, {inMs(peakS)} ms
          </li>
        ))}
      </ul>
      <Diagnostics
        all={solved?.estimate.diagnostics.filter(({ severity }) => severity === 'doubt') ?? []}
      />
    </div>
  );
}

function rivalsOf(
  { study, condition, settings, estimate }: Result,
  other: number | 'methods',
): Rival[] {
  if (other === 'methods') {
    const sources = estimate.sources.length || 1;
    return METHODS.map(({ id, label }) => ({
      title: label,
      condition,
      settings: id === settings.method ? settings : { ...settings, method: id, sources },
    }));
  }
  // The result's own settings may be those of a guess.
  const asked = completeSettings({
    ...settings,
    sources: settings.method === 'refined' ? chosenSettings.peek().sources : settings.sources,
  });
  return [condition, other].flatMap((place) => {
    const title = study.info.conditions[place]?.name;
    return title === undefined ? [] : { title, condition: place, settings: asked };
  });
}

export function Comparison({ result }: { result: Result }): JSX.Element {
  const [other, setOther] = useState<number | 'methods' | null>(null);
  const conditions = result.study.info.conditions.map(({ name }, i): [number, string] => [i, name]);
  return (
    <Figure
      title="Compare"
      class="comparison"
      tools={
        <Select<typeof other>
          label="Beside this result, show"
          value={other}
          onChange={setOther}
          choices={[[null, 'Nothing'], ['methods', 'All methods'], ...conditions]}
        />
      }
    >
      {other !== null && (
        <div class="rivals">
          {rivalsOf(result, other).map((rival, i) => (
            <Panel key={`${other} ${i}`} rival={rival} result={result} />
          ))}
        </div>
      )}
    </Figure>
  );
}
