import { effect } from '@preact/signals';
import { notify } from './notices.js';
import { activity } from './trial.js';

/** Stores the site for use without a network, once the first result no longer needs the line. */
export function keepForOffline(): void {
  let isRegistered = false;
  effect(() => {
    if (isRegistered || activity.value.status === 'working') return;
    isRegistered = true;
    // Where service workers are missing or forbidden, the page works as long as there is a network.
    register().catch(() => undefined);
  });
}

async function register(): Promise<void> {
  const { serviceWorker } = navigator;
  const isReturning = serviceWorker.controller !== null;
  serviceWorker.addEventListener('controllerchange', () => {
    if (isReturning)
      notify('A new version of qubo-meg is ready.', {
        label: 'Reload',
        run: () => location.reload(),
      });
  });
  await (await serviceWorker.register('./sw.js')).update();
}
