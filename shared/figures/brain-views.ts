/** A result's sources on six views of the template, with a legend, as SVG. */
import { loadTemplateHead } from '../core/template-head.js';
import { type Markup, markup } from '../formats/markup.js';
import type { Report, ReportedResult, ReportedSource } from '../formats/report.js';
import { inMs, inWhole } from '../formats/units.js';
import type { Vec3 } from '../types.js';
import { type Axes, along, cortexPicture, placeIn, SIDE_MM } from './cortex-picture.js';
import { sourceColour } from './palette.js';

interface View {
  name: string;
  axes: Axes;
  /** 0 is the left hemisphere. */
  sides: number[];
  /** The directions at the picture's left and right edges. */
  edges: string;
}

// biome-ignore format: a table
const [FROM_LEFT, FROM_RIGHT, FROM_ABOVE, FROM_BEHIND]: [Axes, Axes, Axes, Axes] = [
  [[0, -1, 0], [0, 0, 1], [-1, 0, 0]],
  [[0, 1, 0], [0, 0, 1], [1, 0, 0]],
  [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
  [[1, 0, 0], [0, 0, 1], [0, -1, 0]],
];
const VIEWS: View[] = [
  { name: 'Left', axes: FROM_LEFT, sides: [0], edges: 'AP' },
  { name: 'From above', axes: FROM_ABOVE, sides: [0, 1], edges: 'LR' },
  { name: 'Right', axes: FROM_RIGHT, sides: [1], edges: 'PA' },
  { name: 'Left, inner side', axes: FROM_RIGHT, sides: [0], edges: 'PA' },
  { name: 'From behind', axes: FROM_BEHIND, sides: [0, 1], edges: 'LR' },
  { name: 'Right, inner side', axes: FROM_LEFT, sides: [1], edges: 'AP' },
];
const COLUMNS = 3;
const [ROW_MM, LINE_MM, ARROW_MM] = [184, 11, 16];
/** Nearer to the midline than this, a source belongs to a hemisphere's inner side. */
const INNER_MM = 25;

const pictures = new Map<string, string>();

function mark(source: ReportedSource, place: number, view: View, toMni: Axes): Markup | false {
  const { mni_mm, radius_mm = 0, orientation } = source;
  if (!mni_mm || !view.sides.includes(Number(mni_mm[0] > 0))) return false;
  const [x, y, depth] = placeIn(view.axes, mni_mm);
  const [right, up] = along(view.axes, along(toMni, orientation));
  const front = view.sides.length === 1 ? Math.sign(depth) * INNER_MM : -INNER_MM;
  const colour = sourceColour(place);
  const length = ARROW_MM * Math.hypot(right, up);
  return markup`<g transform="translate(${x} ${y})" opacity="${depth < front ? 0.4 : 1}" fill="${colour}" stroke="#fff" stroke-width="0.9" paint-order="stroke">
<circle r="${radius_mm}" fill-opacity="0.18" stroke="${colour}" stroke-width="0.6"/>
${length > 6 && markup`<path transform="rotate(${(-180 * Math.atan2(up, right)) / Math.PI})" d="M0-.8H${length - 4}v-2l5 2.8-5 2.8v-2H0z"/>`}
<circle r="3"/><text x="${right > 0 ? -9 : 5}" y="-4" fill="#14171c" stroke-width="2" font-size="8" font-weight="700">${place + 1}</text></g>`;
}

function legendLine(source: ReportedSource, place: number): Markup {
  const { region, mni_mm = [], peak_nam, peak_s = 0 } = source;
  return markup`<g transform="translate(8 ${place * LINE_MM})"><circle r="3" cy="-2.5" fill="${sourceColour(place)}"/>
<text x="7">${place + 1}. ${region}, MNI ${mni_mm.map(inWhole).join(', ')} mm; ${inWhole(peak_nam)} nAm at ${inMs(peak_s)} ms</text></g>`;
}

/** `scale` is the cortex's pixels to the millimetre. */
export async function brainViews(report: Report, place: number, scale: number): Promise<string> {
  const { hemispheres } = await loadTemplateHead();
  const { sources, condition, method, window_s } = report.results[place] as ReportedResult;
  const toMni = report.registration?.head_to_mni_mm.map((row) => row.slice(0, 3) as Vec3) as Axes;
  const pictureOf = ({ name, axes, sides }: View): string => {
    const halves = hemispheres.filter((_, side) => sides.includes(side));
    const picture = pictures.get(name + scale) ?? cortexPicture(halves, axes, scale);
    pictures.set(name + scale, picture);
    return picture;
  };
  const corner = (i: number): string =>
    `translate(${(i % COLUMNS) * SIDE_MM} ${Math.floor(i / COLUMNS) * ROW_MM + 12})`;
  const legendTop = 2 * ROW_MM + 16;
  const [width, height] = [COLUMNS * SIDE_MM, legendTop + (sources.length + 1) * LINE_MM];
  return markup`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${scale * width}" height="${scale * height}" role="img" aria-label="The sources on the template's cortex" font-family="system-ui, sans-serif" font-size="7.5" fill="#1a1d23">
<rect width="${width}" height="${height}" fill="#fff"/>
${VIEWS.map((view, i) => markup`<image transform="${corner(i)}" width="${SIDE_MM}" height="${SIDE_MM}" href="${pictureOf(view)}"/>`)}
${VIEWS.map(
  (
    view,
    i,
  ) => markup`<g transform="${corner(i)}"><g fill="#59616e"><text x="5" y="14">${view.name}</text>
<text x="5" y="150">${view.edges[0]}</text><text x="${SIDE_MM - 10}" y="150">${view.edges[1]}</text></g>
${sources.map((source, s) => mark(source, s, view, toMni))}</g>`,
)}
<text x="5" y="10" font-size="9" font-weight="700">${condition}: ${method}, ${window_s.map(inMs).join(' to ')} ms</text>
<g transform="translate(0 ${legendTop})">${sources.map(legendLine)}
<text x="5" y="${sources.length * LINE_MM + 2}" font-size="6.5" fill="#59616e">An arrow is a current, and a circle its 95% region. A pale mark lies on the far side. A is the front, P the back, L left and R right.</text></g></svg>`
    .text;
}
