/** How the page is seen: light or dark, on a phone or not, and with or without motion. */
import { effect, signal } from '@preact/signals';
import { withStorage } from './storage.js';

const KEY = 'qubo-meg-theme';
const system = matchMedia('(prefers-color-scheme: dark)');
const calm = matchMedia('(prefers-reduced-motion: reduce)');

function prefersDark(): boolean {
  const chosen = withStorage((storage) => storage.getItem(KEY));
  return chosen ? chosen === 'dark' : system.matches;
}

const narrow = matchMedia('(max-width: 640px)');
export const isPhone = signal(narrow.matches);
narrow.addEventListener('change', () => {
  isPhone.value = narrow.matches;
});

export const isDark = signal(prefersDark());

export function toggleTheme(): void {
  isDark.value = !isDark.value;
  withStorage((storage) => storage.setItem(KEY, isDark.value ? 'dark' : 'light'));
}

export function followTheme(): void {
  system.addEventListener('change', () => {
    isDark.value = prefersDark();
  });
  effect(() => {
    document.documentElement.dataset.theme = isDark.value ? 'dark' : 'light';
  });
}

export function prefersStillness(): boolean {
  return calm.matches;
}
