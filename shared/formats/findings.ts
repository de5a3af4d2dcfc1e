/** What a result says, in sentences: for the page, the command and the report alike. */
import type { Report, ReportedDiagnostic, ReportedResult, ReportedSource } from './report.js';
import { inMs, inPercent, inWhole } from './units.js';

const LOBES: [lobe: string, regions: RegExp][] = [
  ['cingulate cortex', /cingulate/],
  ['insula', /insula/],
  ['temporal lobe', /temporal|fusiform|entorhinal|parahippocampal/],
  ['parietal lobe', /parietal|postcentral|precuneus|supramarginal/],
  ['occipital lobe', /occipital|cuneus|lingual|pericalcarine/],
  ['frontal lobe', /frontal|pars |precentral|paracentral/],
];
const NUMBERS = ['No', 'One', 'Two', 'Three', 'Four', 'Five', 'Six', 'Seven', 'Eight'];
const MOST_NAMED = 3;

export function lobeOf(region: string): string | undefined {
  return LOBES.find(([, regions]) => regions.test(region))?.[0];
}

const listed = (items: string[], type: 'conjunction' | 'disjunction'): string =>
  new Intl.ListFormat('en-GB', { type }).format(items);

/** The other regions that the source may be in, or nothing. */
export function describeAlternatives({ region, likely_regions = [] }: ReportedSource): string {
  const others = likely_regions
    .filter((likely) => likely.region !== region)
    .map((likely) => `${likely.region} (${inPercent(likely.share)})`);
  return others.length > 0 ? `It could be ${listed(others, 'disjunction')}.` : '';
}

/** How well the sources fit. */
export function describeFit({
  sources,
  signal_explained,
  goodness_of_fit,
}: ReportedResult): string {
  if (sources.length === 0) return 'No source was found.';
  const subject = sources.length === 1 ? 'The source explains' : 'The sources explain';
  const ofAll = `${(100 * goodness_of_fit).toFixed(1)}% of the whole window, noise included`;
  if (signal_explained === undefined) return `${subject} ${ofAll}.`;
  if (signal_explained === null) return `${subject} no more than noise would give: ${ofAll}.`;
  return `${subject} ${inPercent(signal_explained)} of the signal above the noise (${ofAll}).`;
}

/** What the MNI coordinates and the regions rest on. */
export function describeRegistration({ registration }: Report): string {
  if (!registration) return 'This result was saved without MNI coordinates or regions.';
  const { matched, distance_mm, error_mm } = registration;
  if (matched === 'template')
    return "MNI coordinates and regions are the template's own, since the sources lie on its cortex.";
  const fits: Record<string, string> = {
    cortex: "fitting the forward solution's cortex to the template's",
    'head-shape': 'fitting the template to the head shape, as the sources are not a whole cortex',
    fiducials: 'fitting the template to the three fiducials alone',
  };
  const how = fits[matched] ?? 'a typical head, as there was nothing to fit the template to';
  const left = distance_mm === null ? '' : ` (median distance ${distance_mm.toFixed(1)} mm)`;
  return `MNI coordinates and regions come from ${how}${left}. That adds about ${error_mm} mm of error.`;
}

function describeTrust(result: ReportedResult, diagnostics: ReportedDiagnostic[]): string {
  const has = (severity: string): boolean => diagnostics.some((it) => it.severity === severity);
  if (has('doubt')) return 'do not rely on this, as there is a doubt about it';
  const radii = result.sources.flatMap(({ radius_mm }) => radius_mm ?? []);
  const reach =
    radii.length > 0
      ? `the true ${radii.length > 1 ? 'places are' : 'place is'} probably within ${inWhole(Math.max(...radii))} mm`
      : 'this method cannot say how far off it may be';
  return has('warning') ? `${reach}, but see the warnings` : reach;
}

/** Across a fissure, a few millimetres make another lobe, which changes what a result means. */
function describePlace({ region, likely_regions = [], peak_s }: ReportedSource): string | [] {
  if (!region) return [];
  const rival = likely_regions.find((likely) => lobeOf(likely.region) !== lobeOf(region));
  const time = peak_s === undefined ? '' : ` at ${inMs(peak_s)} ms`;
  return `${region}${rival ? ` (or ${rival.region})` : ''}${time}`;
}

/** What was found and how far to trust it, in one sentence. */
export function headline(result: ReportedResult, diagnostics: ReportedDiagnostic[]): string {
  const { sources } = result;
  if (sources.length === 0) return 'No source stands out of the noise.';
  const count = `${NUMBERS[sources.length] ?? sources.length} source${sources.length > 1 ? 's' : ''}`;
  const places = sources.slice(0, MOST_NAMED).flatMap(describePlace);
  if (places.length > 0 && sources.length > MOST_NAMED)
    places.push(`${sources.length - MOST_NAMED} weaker`);
  const where = places.length > 0 ? `: ${listed(places, 'conjunction')}` : '';
  return `${count}${where}; ${describeTrust(result, diagnostics)}.`;
}
