/** HTML and SVG in which every inserted string stays text. */

export class Markup {
  constructor(readonly text: string) {}
}

export type Insert = Markup | string | number | false | undefined | Insert[];

function written(value: Insert): string {
  if (value instanceof Markup) return value.text;
  if (Array.isArray(value)) return value.map(written).join('');
  if (value === false || value === undefined) return '';
  // XML allows no control code but white space.
  return String(value)
    .replace(/[^\P{Cc}\t\n\r]/gu, '\uFFFD')
    .replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

export function markup(parts: TemplateStringsArray, ...values: Insert[]): Markup {
  return new Markup(parts.map((part, i) => part + written(values[i])).join(''));
}

export function htmlTable(header: string[], rows: Insert[][]): Markup {
  return markup`<div class="wide"><table><thead><tr>${header.map((name) => markup`<th>${name}</th>`)}</tr></thead>
<tbody>${rows.map((row) => markup`<tr>${row.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`)}</tbody></table></div>`;
}

const STYLE = new Markup(`
body { max-width: 60rem; margin: 2rem auto; padding: 0 1rem; color: #1a1d23; background: #fff;
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere }
h1 { line-height: 1.2 } h2 { margin-top: 2.2rem; border-bottom: 1px solid #dde1e7 }
svg { max-width: 100%; height: auto } figure { margin: 1rem 0 } .wide { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: normal }
th, td { padding: 0.3rem 0.7rem 0.3rem 0; border-bottom: 1px solid #dde1e7; text-align: left; vertical-align: top }
pre { padding: 0.7rem; background: #f4f5f7; white-space: pre-wrap } .lead { font-size: 1.15rem }
.note, figcaption { color: #59616e; font-size: 0.9rem } .good { color: #146c43 } .bad { color: #b42330 }
.warning, .doubt { padding: 0.5rem 0.8rem; border-left: 4px solid #855a00; background: #fdf5e2 }
.doubt { border-color: #b42330; background: #fbebec }`);

/** A whole page that needs no other file, and runs no script. */
export function htmlPage(title: string, body: Insert): string {
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>${title}</title><style>${STYLE}</style></head>
<body><main><h1>${title}</h1>
${body}
</main></body></html>
`.text;
}
