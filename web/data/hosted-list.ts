/** `recordings.json`, the list of recordings that a host puts beside the page. */
import * as v from 'valibot';
import { AVERAGING_FIELDS } from '../../shared/averaging.js';
import { once } from '../../shared/core/assets.js';
import { InputError, naming } from '../../shared/errors.js';
import { parseJson } from '../../shared/formats/text.js';
import { SETTING_FIELDS, STUDY_FIELDS, whole } from '../../shared/settings.js';
import { type Dropped, MOST_FILES } from '../files/dropped.js';
import { IS_ONE_FILE } from '../state/one-file.js';

const LIST_NAME = 'recordings.json';

/** Any of the API's settings, side by side. */
export const FLAT_CHOICES = v.partial(
  v.strictObject({
    ...SETTING_FIELDS,
    ...STUDY_FIELDS,
    ...AVERAGING_FIELDS,
    condition: v.union([v.string(), whole(0, 10_000)]),
  }),
);

const RECORDING = v.object({
  id: v.pipe(v.string(), v.minLength(1), v.maxLength(100)),
  title: v.string(),
  description: v.optional(v.string()),
  files: v.pipe(v.array(v.string()), v.minLength(1), v.maxLength(MOST_FILES)),
  settings: v.optional(FLAT_CHOICES, {}),
});
const LIST = v.object({ version: v.literal(1), recordings: v.array(RECORDING) });

export type Hosted = v.InferOutput<typeof RECORDING>;
export type FlatChoices = v.InferOutput<typeof FLAT_CHOICES>;

async function fetchHere(path: string): Promise<Response | undefined> {
  const url = URL.canParse(path, location.href) ? new URL(path, location.href) : undefined;
  if (url?.origin !== location.origin || !url.protocol.startsWith('http'))
    throw new InputError(`${path} is not on this site. Put the file beside the page.`);
  const response = await fetch(url, { mode: 'same-origin' }).catch(() => undefined);
  // Some servers answer for a missing file with the page itself.
  return response?.ok && !response.headers.get('content-type')?.includes('html')
    ? response
    : undefined;
}

export const loadHosted: () => Promise<Hosted[]> = once(async () => {
  if (IS_ONE_FILE) return [];
  const response = await fetchHere(LIST_NAME).catch(() => undefined);
  if (!response) return [];
  try {
    const parsed = v.safeParse(LIST, parseJson(new Uint8Array(await response.arrayBuffer())));
    if (parsed.success) return parsed.output.recordings;
    const place = v.getDotPath(parsed.issues[0]) ?? 'its contents';
    throw new InputError(`"${place}" is missing or wrong. The site's owner must correct it.`);
  } catch (error) {
    throw naming(LIST_NAME, error);
  }
});

export async function fetchFile(path: string): Promise<Dropped> {
  const blob = await (await fetchHere(path))?.blob().catch(() => undefined);
  if (!blob)
    throw new InputError(`${path} could not be loaded. Try again, or tell the site's owner.`);
  const parts = path.split('/');
  const name = parts.pop() ?? path;
  return { name, blob: new File([blob], name), folder: parts.join('/') };
}
