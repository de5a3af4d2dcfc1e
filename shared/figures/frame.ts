/** What the experiments' figures have in common. */
import type { PlotOptions } from '@observablehq/plot';
import type { TrialRecord } from '../experiments/records.js';

export interface Canvas {
  document: Document;
  width: number;
  onPick?: ((record: TrialRecord) => void) | undefined;
}

export interface Figure {
  id: string;
  title: string;
  key: string;
  draw(canvas: Canvas): Element;
}

export function frameOf({ document, width }: Canvas): PlotOptions {
  return {
    document,
    width,
    marginTop: 30,
    marginBottom: 42,
    style: { fontSize: '12px', fontFamily: 'system-ui, sans-serif', background: 'none' },
    color: { type: 'identity' },
  };
}
