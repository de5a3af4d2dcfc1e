/** What the plots, the diagnostics and the fields can change, and what they point at. */
import { computed, signal } from '@preact/signals';
import type { Settings, Some, StudySettings } from '../../shared/settings.js';
import { condition, settings, studySettings, wanted } from './analysis.js';

/** In ms. Null follows the first source's peak. */
export const cursorMs = signal<number | null>(null);
/** The channels under the pointer, or of a diagnostic, and that diagnostic's times in ms. */
export const pointedChannels = signal<string[]>([]);
export const pointedMs = signal<number[] | null>(null);

// A time means something only in the response where it was chosen.
for (const response of [condition, computed(() => wanted.value.recording)]) {
  response.subscribe(() => {
    cursorMs.value = null;
    pointedMs.value = null;
  });
}

export function change(patch: Some<Settings>): void {
  settings.value = { ...settings.value, ...patch };
}

export function changeStudy(patch: Partial<StudySettings>): void {
  studySettings.value = { ...studySettings.value, ...patch };
}

export function setWindowMs(a: number, b: number): void {
  change({ tmin: Math.round(Math.min(a, b)) / 1000, tmax: Math.round(Math.max(a, b)) / 1000 });
}

/** Puts channels on one of the two lists, or on neither. */
export function listChannels(names: string[], list: 'exclude' | 'keep' | null): void {
  const after = (own: 'exclude' | 'keep'): string[] => [
    ...studySettings.value[own].filter((name) => !names.includes(name)),
    ...(own === list ? names : []),
  ];
  changeStudy({ exclude: after('exclude'), keep: after('keep') });
  pointedChannels.value = [];
}
