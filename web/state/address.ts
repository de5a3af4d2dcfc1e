/** The present state, or a change of it, as a whole address and as HTML for another page. */
import { encodeLink, type PageState } from './link.js';
import { snapshot } from './store.js';

export function address(change: Partial<PageState> = {}): string {
  return location.href.replace(/#.*/, '') + encodeLink({ ...snapshot.value, ...change });
}

export function embedCode(change: Partial<PageState> = {}): string {
  const embed = snapshot.value.view === 'learn' ? 'lesson' : 'brain';
  const source = address({ embed, ...change }).replaceAll('&', '&amp;');
  return `<iframe src="${source}" title="qubo-meg" width="100%" height="${change.task ? 900 : 600}" style="border:0"></iframe>`;
}
