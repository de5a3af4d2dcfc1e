/** Time courses as MNE-Python's source estimates: a file for each part of the source space. */
import type { Estimate, Geometry, Source, SourcePart } from '../types.js';
import type { OutputFile } from './text.js';

/** For one export, which is held in memory whole. An oct-6 space takes 33 MB a second at 1 kHz. */
const MOST_FILLED_MIB = 256;

interface StcPart extends SourcePart {
  suffix: string;
  /** The index of its first source. */
  first: number;
}

function samplesOf({ sources }: Estimate): number {
  return sources[0]?.momentNam.length ?? 0;
}

function stcParts({ parts }: Geometry): StcPart[] {
  const hemispheres =
    parts[0]?.kind === 'surface' && parts[1]?.kind === 'surface' ? ['lh', 'rh'] : [];
  const hasOneVolume = parts.length - hemispheres.length === 1;
  let next = 0;
  return parts.map((part, p) => {
    const first = next;
    next += part.vertices.length;
    return { ...part, first, suffix: hemispheres[p] ?? (hasOneVolume ? 'vl' : `part${p}-vl`) };
  });
}

/** −1 for a source that points against its normal, since the time course itself peaks positive. */
function polarityOf({ index, orientation }: Source, { normals }: Geometry): number {
  const along = orientation.reduce((sum, part, i) => sum + part * (normals[3 * index + i] ?? 0), 0);
  return along < 0 ? -1 : 1;
}

/** In A·m. The vertices that hold no source stay zero. */
function toStc(
  estimate: Estimate,
  geometry: Geometry,
  part: StcPart,
  isFilled: boolean,
): Uint8Array {
  const sourceAt = new Map(
    estimate.sources.map((source) => [part.vertices[source.index - part.first], source]),
  );
  const vertices = part.vertices
    .filter((vertex) => isFilled || sourceAt.has(vertex))
    .sort((a, b) => a - b);
  const samples = samplesOf(estimate);
  const valuesAt = 16 + 4 * vertices.length;
  const view = new DataView(new ArrayBuffer(valuesAt + 4 * vertices.length * samples));
  view.setFloat32(0, 1000 * estimate.firstTime);
  view.setFloat32(4, 1000 / estimate.sampleRate);
  view.setUint32(8, vertices.length);
  view.setUint32(valuesAt - 4, samples);
  for (const [row, vertex] of vertices.entries()) {
    view.setUint32(12 + 4 * row, vertex);
    const source = sourceAt.get(vertex);
    if (!source) continue;
    const scale = 1e-9 * polarityOf(source, geometry);
    for (const [t, value] of source.momentNam.entries())
      view.setFloat32(valuesAt + 4 * (t * vertices.length + row), scale * value);
  }
  return new Uint8Array(view.buffer);
}

function filledMib(estimates: Estimate[], { positionsMm }: Geometry): number {
  const samples = estimates.reduce((sum, estimate) => sum + samplesOf(estimate), 0);
  return (4 * samples * (positionsMm.length / 3)) / 2 ** 20;
}

/** Whether there is room for a value at every vertex, which `as_volume` and morphing need. */
export function canFill(estimates: Estimate[], geometry: Geometry): boolean {
  return filledMib(estimates, geometry) <= MOST_FILLED_MIB;
}

export function stcFiles(
  stem: string,
  estimate: Estimate,
  geometry: Geometry,
  isFilled: boolean,
): OutputFile[] {
  return stcParts(geometry).map((part) => ({
    name: `${stem}-${part.suffix}.stc`,
    contents: toStc(estimate, geometry, part, isFilled),
  }));
}

/** What someone who reads these estimates' STC files must be told. */
export function stcNotes(estimates: Estimate[], geometry: Geometry): string[] {
  if (estimates.every(({ sources }) => sources.length === 0)) return [];
  const notes: string[] = [];
  const endings = stcParts(geometry).map(({ suffix }) => `-${suffix}.stc`);
  if (endings.length > 1 && endings.at(-1) !== '-rh.stc') {
    notes.push(
      `This source space is spread over the files ${endings.join(', ')}, and mne.read_source_estimate reads only the hemispheres or one volume at a time. Join them, as docs/exports.md shows, or sources will be missing.`,
    );
  }
  if (!canFill(estimates, geometry)) {
    notes.push(
      `The STC files hold only the sources' vertices, since all vertices would take ${Math.ceil(filledMib(estimates, geometry))} MiB and the limit is ${MOST_FILLED_MIB}. For as_volume or morphing, export fewer conditions or a shorter response, or fill them as docs/exports.md shows.`,
    );
  }
  return notes;
}
