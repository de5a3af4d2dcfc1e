/** Flattens a figure's canvases, drawings and labels into one PNG. */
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

async function imageOf(svg: SVGElement, { width, height }: DOMRect): Promise<HTMLImageElement> {
  const copy = svg.cloneNode(true) as SVGElement;
  const copies = copy.querySelectorAll<SVGElement>('*');
  for (const [i, element] of [...svg.querySelectorAll('*')].entries()) {
    const style = getComputedStyle(element);
    for (const name of PAINTED) copies[i]?.style.setProperty(name, style.getPropertyValue(name));
  }
  copy.setAttribute('width', String(width));
  copy.setAttribute('height', String(height));
  const image = new Image();
  image.src = URL.createObjectURL(
    new Blob([new XMLSerializer().serializeToString(copy)], { type: 'image/svg+xml' }),
  );
  await image.decode();
  URL.revokeObjectURL(image.src);
  return image;
}

function drawLabels(context: CanvasRenderingContext2D, figure: HTMLElement): void {
  const walker = document.createTreeWalker(figure, NodeFilter.SHOW_TEXT);
  const range = document.createRange();
  for (let node = walker.nextNode(); node; node = walker.nextNode()) {
    if (!node.parentElement || node.parentElement.closest('svg, button, select, .unseen, .hint'))
      continue;
    const style = getComputedStyle(node.parentElement);
    Object.assign(context, {
      font: `${style.fontWeight} ${style.fontSize} ${style.fontFamily}`,
      fillStyle: style.color,
      textBaseline: 'middle',
    });
    for (const word of node.textContent?.matchAll(/\S+/g) ?? []) {
      range.setStart(node, word.index);
      range.setEnd(node, word.index + word[0].length);
      const { left, top, height } = range.getBoundingClientRect();
      context.fillText(word[0], left, top + height / 2);
    }
  }
}

export async function saveImage(figure: HTMLElement, name: string): Promise<void> {
  const box = figure.getBoundingClientRect();
  const canvas = Object.assign(document.createElement('canvas'), {
    width: SCALE * box.width,
    height: SCALE * box.height,
  });
  const context = canvas.getContext('2d') as CanvasRenderingContext2D;
  context.fillStyle = getComputedStyle(figure).backgroundColor;
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.setTransform(SCALE, 0, 0, SCALE, -SCALE * box.left, -SCALE * box.top);
  for (const layer of figure.querySelectorAll(
    'canvas, svg:not(button *), .swatch:not(button *), .bar > *',
  )) {
    const place = layer.getBoundingClientRect();
    const area = [place.left, place.top, place.width, place.height] as const;
    if (layer instanceof HTMLCanvasElement) context.drawImage(layer, ...area);
    else if (layer instanceof SVGElement) context.drawImage(await imageOf(layer, place), ...area);
    else
      Object.assign(context, { fillStyle: getComputedStyle(layer).backgroundColor }).fillRect(
        ...area,
      );
  }
  drawLabels(context, figure);
  canvas.toBlob((contents) => contents && download({ name: `${name}.png`, contents }));
}
