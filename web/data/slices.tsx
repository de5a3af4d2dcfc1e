/** The MRI through one source: the subject's own where it can be placed, and else the template's. */
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../../shared/errors.js';
import { sourceColour } from '../../shared/figures/palette.js';
import { mriFields } from '../../shared/formats/mri.js';
import type { Report, ReportedResult } from '../../shared/formats/report.js';
import type { Vec3 } from '../../shared/types.js';
import { Choice } from '../ui/controls.js';
import { Figure } from '../ui/figure.js';
import { result as liveResult } from './analysis.js';
import type { OwnMri, Viewer } from './niivue.js';
import { itemInUse } from './shelf.js';

function Picture({
  own,
  placeMm,
  colour,
  label,
}: {
  own: OwnMri | undefined;
  placeMm: Vec3;
  colour: string;
  label: string;
}): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  const [{ viewer, problem }, setOpened] = useState<{ viewer?: Viewer; problem?: string }>({});
  useEffect(() => {
    const canvas = document.createElement('canvas');
    holder.current?.replaceChildren(canvas);
    const opening = import('./niivue.js').then(({ openViewer }) => openViewer(canvas, own));
    opening.then(
      (opened) => setOpened({ viewer: opened }),
      (error: unknown) => setOpened({ problem: messageOf(error) }),
    );
    return () =>
      void opening.then(
        (opened) => opened.dispose(),
        () => undefined,
      );
  }, []);
  useEffect(() => viewer?.show(placeMm, colour), [viewer, placeMm.join(), colour]);
  return (
    <>
      <div class="mri" ref={holder} role="img" aria-label={label} aria-busy={!viewer && !problem} />
      {problem && (
        <p class="problem" role="alert">
          {problem}
        </p>
      )}
    </>
  );
}

/** The loaded MRI goes with the loaded recording, and a saved result may be another person's. */
function transformToMri({ head, head_to_mri_mm }: Report): Report['head_to_mri_mm'] {
  const geometry = liveResult.value?.study.geometry;
  const isSameHead = !geometry || `${mriFields(geometry).head_to_mri_mm}` === `${head_to_mri_mm}`;
  return head === 'own' && isSameHead ? head_to_mri_mm : undefined;
}

export function Slices({
  report,
  result,
}: {
  report: Report;
  result: ReportedResult;
}): JSX.Element | null {
  const [chosen, setChosen] = useState(0);
  const place = Math.min(chosen, result.sources.length - 1);
  const source = result.sources[place];
  if (!source?.mni_mm) return null;
  const mri = itemInUse('mri');
  const toMri = transformToMri(report);
  const own = mri?.mriFormat && toMri ? { blob: mri.file.blob, format: mri.mriFormat } : undefined;
  const inMri = toMri
    ?.slice(0, 3)
    .map((row) => [...source.position_mm, 1].reduce((sum, mm, i) => sum + mm * (row[i] ?? 0), 0));
  return (
    <Figure
      title="Slices"
      note={own ? mri?.file.name : "the template's MRI"}
      class="slices"
      tools={
        result.sources.length > 1 && (
          <Choice
            label="Source on the slices"
            value={place}
            onChange={setChosen}
            choices={result.sources.slice(0, 8).map((_, i) => [i, `${i + 1}`])}
          />
        )
      }
    >
      <Picture
        key={own?.blob}
        own={own}
        placeMm={own ? (inMri as Vec3) : source.mni_mm}
        colour={sourceColour(place)}
        label={`Three slices through source ${place + 1}, ${source.region}`}
      />
      <p class="note">
        The cross is source {place + 1}, {source.region}. The head's left is on the left.
        {mri &&
          !own &&
          ' Your MRI can be placed only with the forward solution that was made from it.'}
      </p>
    </Figure>
  );
}
