/** Numbers as people read them. */

/** Whole milliseconds, and never "-0". */
export function inMs(seconds: number): string {
  return `${Math.round(1000 * seconds) || 0}`;
}

/** To one decimal, and never "-0.0". */
export function inTenths(value: number): string {
  return (Number(value.toFixed(1)) || 0).toFixed(1);
}

/** With a true minus sign, for print. */
export function inWhole(value: number): string {
  return `${Math.round(value) || 0}`.replace('-', '−');
}

export function inPercent(share: number): string {
  return `${Math.round(100 * share)}%`;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
