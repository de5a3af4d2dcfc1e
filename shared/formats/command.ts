/** The command line that repeats a result. */
import { DEFAULT_AVERAGING } from '../averaging.js';
import { DEFAULT_SETTINGS, DEFAULT_STUDY } from '../settings.js';

const DEFAULTS: Record<string, unknown> = {
  ...DEFAULT_SETTINGS,
  ...DEFAULT_STUDY,
  ...DEFAULT_AVERAGING,
};

/** `firstList` is `first-list`. */
export function flagOf(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** A flag for each value that is not the default. */
export function flagsFor(values: object): string[] {
  return Object.entries(values).flatMap(([name, value]) => {
    if (value === undefined || value === null || String(value) === String(DEFAULTS[name]))
      return [];
    if (typeof value === 'boolean') return `--${value ? '' : 'no-'}${flagOf(name)}`;
    const text = String(value);
    return text.startsWith('-') ? `--${flagOf(name)}=${text}` : [`--${flagOf(name)}`, text];
  });
}

/** Quoted for a POSIX shell, so that no name is run. */
export function toCommand(words: string[]): string {
  const quoted = (word: string): string =>
    /^[\w./,:=+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  return ['qubo-meg', ...words.map(quoted)].join(' ');
}
