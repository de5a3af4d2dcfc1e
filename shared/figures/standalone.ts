/** A plot as an SVG file of its own, with a title and small print. */

const SVG = 'http://www.w3.org/2000/svg';
const INK = '#1a1d23';
const MARGIN = 16;
const LINE = 15;
const CHARACTER_WIDTH = 6;

function wrap(text: string, width: number): string[] {
  const most = Math.floor(width / CHARACTER_WIDTH);
  return text.match(new RegExp(`\\S.{0,${most}}(?=\\s|$)|\\S{${most}}`, 'gu')) ?? [];
}

export function standaloneSvg(plot: Element, title: string, notes: string[]): Element {
  const make = (tag: string, attributes: Record<string, string | number>, text = ''): Element => {
    const element = plot.ownerDocument.createElementNS(SVG, tag);
    for (const [name, value] of Object.entries(attributes))
      element.setAttribute(name, String(value));
    // XML cannot hold control characters, even escaped.
    element.textContent = text.replace(/\p{Cc}/gu, ' ');
    return element;
  };
  const plotWidth = Number(plot.getAttribute('width'));
  const notesTop = 56 + Number(plot.getAttribute('height'));
  const lines = notes.flatMap((note) => wrap(note, plotWidth));
  const [width, height] = [plotWidth + 2 * MARGIN, notesTop + LINE * lines.length];

  const root = make('svg', {
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    color: INK,
    fill: INK,
    'font-family': 'system-ui, sans-serif',
  });
  const holder = make('g', { transform: `translate(${MARGIN} 40)` });
  holder.append(plot);
  root.append(
    make('rect', { width, height, fill: '#fff' }),
    make('text', { x: MARGIN, y: 26, 'font-size': 15, 'font-weight': 600 }, title),
    holder,
    ...lines.map((line, i) =>
      make('text', { x: MARGIN, y: notesTop + LINE * i, 'font-size': 11, opacity: 0.75 }, line),
    ),
  );
  return root;
}

/** For files, whose root must name its namespace. */
export function svgText(svg: Element): string {
  const markup =
    typeof XMLSerializer === 'undefined'
      ? svg.outerHTML
      : new XMLSerializer().serializeToString(svg);
  return /^<svg[^>]* xmlns=/.test(markup) ? markup : markup.replace('<svg', `<svg xmlns="${SVG}"`);
}
