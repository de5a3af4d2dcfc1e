import type { JSX } from 'preact';
import { messageOf } from '../../shared/errors.js';
import { localizationFiles } from '../../shared/formats/bundle.js';
import { flagsFor, toCommand } from '../../shared/formats/command.js';
import type { Report } from '../../shared/formats/report.js';
import { stcNotes } from '../../shared/formats/stc.js';
import { fileNamePart, type OutputFile } from '../../shared/formats/text.js';
import type { FileSource } from '../../shared/types.js';
import { type Dropped, pathWithin } from '../files/dropped.js';
import { notify } from '../state/notices.js';
import { download, downloadZip } from '../ui/download.js';
import { savePng } from '../ui/save-image.js';
import type { Result } from './analysis.js';

const EXPORTS: [name: string, endings: RegExp][] = [
  ['Report (HTML)', /^report\.html$/],
  ['Result (JSON)', /^result\.json$/],
  ['Tables (CSV)', /(sources|courses)\.csv$/],
  ['Dipoles (DIP)', /\.dip$/],
  ['Estimate (STC)', /\.stc$|-trans\.fif$/],
  ['QUBO (dimod, COO)', /-qubo[.-][a-z.]+$/],
  ['Everything (ZIP)', /./],
];

function htmlReport({
  study,
  condition,
  settings,
  estimate,
  samplesFile,
}: Result): Promise<OutputFile> {
  const { recording, montage, forward, covariance, companions: _, ...choices } = study.inputs;
  const pathOf = (file: FileSource | undefined): string | undefined =>
    file && pathWithin(file as Dropped);
  const files = {
    evoked: pathOf(recording),
    montage: pathOf(montage),
    forward: pathOf(forward),
    cov: pathOf(covariance),
    samples: samplesFile,
  };
  const provenance = {
    files: Object.values(files).flatMap((path) => path ?? []),
    command: toCommand([
      'localize',
      ...flagsFor({ ...files, condition, ...choices, ...settings, out: 'results' }),
    ]),
  };
  return study.worker.run((lab) =>
    lab.htmlReport(settings, [{ index: condition, estimate }], provenance),
  );
}

/** The QUBO and the report cost a call to the worker, so they are made only if their names are wanted. */
async function save(result: Result, wanted: RegExp): Promise<void> {
  const { study, condition, settings, estimate } = result;
  const qubo =
    settings.method === 'qubo' && wanted.test('-qubo.json')
      ? await study.worker.call('buildQubo', condition, settings)
      : undefined;
  const files = localizationFiles(study.info, study.geometry, settings, [
    { index: condition, estimate, qubo },
  ]).filter(({ name }) => wanted.test(name));
  if (wanted.test('report.html')) files.push(await htmlReport(result));
  if (wanted.test('.stc')) for (const note of stcNotes([estimate], study.geometry)) notify(note);
  if (files.length > 1) await downloadZip('qubo-meg.zip', files);
  else if (files[0]) download(files[0]);
  else notify('There is no source to save.');
}

export function Exports({ result, report }: { result: Result; report: Report }): JSX.Element {
  const saveViews = async (): Promise<void> =>
    savePng(
      await result.study.worker.run((lab) => lab.brainViews(report, 0)),
      `${fileNamePart(result.estimate.condition)}-brain`,
    );
  const offers = EXPORTS.filter(
    ([name]) => result.settings.method === 'qubo' || !name.startsWith('QUBO'),
  ).map(([name, wanted]) => [name, () => save(result, wanted)] as const);
  return (
    <div class="card">
      <h2>Export</h2>
      <div class="row">
        {offers.toSpliced(1, 0, ['Brain views (PNG)', saveViews]).map(([name, run]) => (
          <button
            type="button"
            key={name}
            onClick={() => run().catch((error: unknown) => notify(messageOf(error)))}
          >
            {name}
          </button>
        ))}
      </div>
    </div>
  );
}
