/** Gathers a figure's canvases, drawings and labels into one SVG, or a PNG of that. */
import { Markup, markup } from '../../shared/formats/markup.js';
import { download } from './download.js';

const SCALE = 2;
/** An image of an SVG sees none of the page's style sheets. */
const PAINTED = [
  'fill',
  'fill-opacity',
  'stroke',
  'stroke-width',
  'stroke-opacity',
  'stroke-dasharray',
  'stroke-linecap',
  'stroke-linejoin',
  'opacity',
  'paint-order',
  'font-family',
  'font-size',
  'font-weight',
  'text-anchor',
];

/** For a canvas of lines, the same as SVG. */
export const drawnAsSvg = new WeakMap<Element, () => string>();

function styled(svg: SVGElement, { width, height }: DOMRect): Markup {
  const copy = svg.cloneNode(true) as SVGElement;
  const copies = copy.querySelectorAll<SVGElement>('*');
  for (const [i, element] of [...svg.querySelectorAll('*')].entries()) {
    const style = getComputedStyle(element);
    for (const name of PAINTED) copies[i]?.style.setProperty(name, style.getPropertyValue(name));
  }
  for (const [name, value] of Object.entries({ width, height, overflow: 'visible' }))
    copy.setAttribute(name, String(value));
  return new Markup(new XMLSerializer().serializeToString(copy));
}

function layerOf(layer: Element): Markup {
  const box = layer.getBoundingClientRect();
  const size = markup`width="${box.width}" height="${box.height}"`;
  const lines = drawnAsSvg.get(layer)?.();
  let drawing = markup`<rect ${size} fill="${getComputedStyle(layer).backgroundColor}"/>`;
  if (lines) drawing = new Markup(lines);
  else if (layer instanceof HTMLCanvasElement)
    drawing = markup`<image ${size} href="${layer.toDataURL()}"/>`;
  else if (layer instanceof SVGElement) drawing = styled(layer, box);
  return markup`<g transform="translate(${box.left} ${box.top})">${drawing}</g>`;
}

function labelsOf(figure: HTMLElement): Markup[] {
  const labels: Markup[] = [];
  const walker = document.createTreeWalker(figure, NodeFilter.SHOW_TEXT);
  const range = document.createRange();
  for (let node = walker.nextNode(); node; node = walker.nextNode()) {
    if (!node.parentElement || node.parentElement.closest('svg, button, select, .unseen, .hint'))
      continue;
    const { fontWeight, fontSize, fontFamily, color } = getComputedStyle(node.parentElement);
    for (const word of node.textContent?.matchAll(/\S+/g) ?? []) {
      range.setStart(node, word.index);
      range.setEnd(node, word.index + word[0].length);
      const { left, top, width, height } = range.getBoundingClientRect();
      // The page's font is not in the file, so each word is held to its width.
      labels.push(
        markup`<text x="${left}" y="${top + height / 2}" textLength="${width}" lengthAdjust="spacingAndGlyphs" dominant-baseline="central" fill="${color}" style="font: ${fontWeight} ${fontSize} ${fontFamily}">${word[0]}</text>`,
      );
    }
  }
  return labels;
}

export function svgOf(figure: HTMLElement): string {
  const { left, top, width, height } = figure.getBoundingClientRect();
  const layers = figure.querySelectorAll(
    'canvas, svg:not(button *), .swatch:not(button *), .bar > *',
  );
  return markup`<svg xmlns="http://www.w3.org/2000/svg" viewBox="${left} ${top} ${width} ${height}" width="${SCALE * width}" height="${SCALE * height}">
<rect x="${left}" y="${top}" width="${width}" height="${height}" fill="${getComputedStyle(figure).backgroundColor}"/>
${[...layers].map(layerOf)}${labelsOf(figure)}</svg>`.text;
}

export async function savePng(svg: string, name: string): Promise<void> {
  const image = new Image();
  image.src = URL.createObjectURL(new Blob([svg], { type: 'image/svg+xml' }));
  await image.decode();
  const { width, height } = image;
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  canvas.getContext('2d')?.drawImage(image, 0, 0);
  URL.revokeObjectURL(image.src);
  canvas.toBlob((contents) => contents && download({ name: `${name}.png`, contents }));
}
