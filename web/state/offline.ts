import { effect } from '@preact/signals';
import { notify } from './notices.js';
import { status } from './trial.js';

/** Where service workers are missing or forbidden, the page works as long as there is a network. */
function serviceWorkers(): ServiceWorkerContainer | undefined {
  try {
    return navigator.serviceWorker;
  } catch {
    return undefined;
  }
}

/** Stores the site for use without a network, once the first result no longer needs the line. */
export function keepForOffline(): void {
  const workers = serviceWorkers();
  if (workers?.controller) {
    workers.addEventListener('controllerchange', () =>
      notify('A new version of qubo-meg is ready.', {
        label: 'Reload',
        run: () => location.reload(),
      }),
    );
  }
  let isRegistered = false;
  effect(() => {
    if (isRegistered || status.value === 'working') return;
    isRegistered = true;
    workers
      ?.register('./sw.js')
      .then((registration) => registration.update())
      .catch(() => undefined);
  });
}
