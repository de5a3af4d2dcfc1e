import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { loadTemplateHead } from '../../shared/core/template-head.js';
import type { Report, ReportedResult } from '../../shared/formats/report.js';
import { anatomyOfPoints, anatomyOfTemplate } from '../state/anatomy.js';
import { useLatest } from '../state/latest.js';
import { Select } from '../ui/controls.js';
import { Findings, regionPaint } from './findings.js';

export function SavedResult({
  name,
  report,
  onClose,
}: {
  name: string;
  report: Report;
  onClose(): void;
}): JSX.Element {
  const [chosen, setChosen] = useState(0);
  const place = Math.min(chosen, report.results.length - 1);
  const { value: template } = useLatest(loadTemplateHead, []);
  const anatomy = useMemo(
    () =>
      template && report.registration
        ? anatomyOfTemplate(template, report.registration.head_to_mni_mm.flat())
        : anatomyOfPoints(report.outline_mm ?? [0, 10, 50]),
    [report, template],
  );
  const paint = useMemo(
    () => regionPaint(report.results[place] as ReportedResult),
    [report, place],
  );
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
            onChange={setChosen}
            choices={report.results.map(({ condition }, i) => [i, condition])}
          />
        )}
        <button type="button" onClick={onClose}>
          Close it
        </button>
      </div>
      <Findings report={report} place={place} anatomy={anatomy} paint={paint} />
    </>
  );
}
