/** The page's state: a signal for each field, kept in step with the address bar. */
import { batch, computed, type Signal, signal } from '@preact/signals';
import {
  DEFAULT_STATE,
  decodeLink,
  encodeLink,
  FIELDS,
  type Field,
  type PageState,
} from './link.js';
import { notify } from './notices.js';

/** Changing these makes no step in the history. */
const FLEETING: Field[] = ['azimuth', 'elevation', 'zoom', 'time', 'step'];
/** A drag or a slider makes one step, when it has rested this long. */
const REST_MS = 300;

export const state = Object.fromEntries(
  FIELDS.map((name) => [name, signal(DEFAULT_STATE[name])]),
) as {
  readonly [Name in Field]: Signal<PageState[Name]>;
};

export function valuesOf<Name extends Field>(names: readonly Name[]): Pick<PageState, Name> {
  return Object.fromEntries(names.map((name) => [name, state[name].value])) as Pick<
    PageState,
    Name
  >;
}

export const snapshot = computed(() => valuesOf(FIELDS));

let timer: ReturnType<typeof setTimeout> | undefined;
let isStep = false;
/** The fragment that was last read or written. */
let address = '';

function assign(patch: Partial<PageState>): void {
  batch(() => {
    for (const [name, value] of Object.entries(patch)) {
      const field = state[name as Field] as Signal<unknown>;
      if (JSON.stringify(field.peek()) !== JSON.stringify(value)) field.value = value;
    }
  });
}

function writeAddress(): void {
  clearTimeout(timer);
  timer = undefined;
  // The browser has moved on, and its event is yet to come.
  if (location.hash !== address) return;
  const link = encodeLink(snapshot.peek());
  // Inside a course page, the back button belongs to that page.
  const method = isStep && state.embed.peek() === null ? 'pushState' : 'replaceState';
  try {
    if (link !== location.hash) history[method](null, '', link);
  } catch {
    // A frame without an address of its own has no history to write.
  }
  address = location.hash;
  isStep = false;
}

export function update(patch: Partial<PageState>): void {
  assign(patch);
  isStep ||= Object.keys(patch).some((name) => !FLEETING.includes(name as Field));
  clearTimeout(timer);
  timer = setTimeout(writeAddress, REST_MS);
}

/** A step of its own in the history, at once. */
export function go(patch: Partial<PageState>): void {
  if (timer !== undefined) writeAddress();
  update(patch);
  writeAddress();
}

export function followLocation(): void {
  const readAddress = (): void => {
    clearTimeout(timer);
    timer = undefined;
    isStep = false;
    address = location.hash;
    const { state: linked, problem } = decodeLink(address);
    assign(linked);
    if (problem) notify(problem);
  };
  addEventListener('hashchange', readAddress);
  readAddress();
}
