/** The head that Explore and Learn simulate on, and the worker that holds it. */
import { computed, signal } from '@preact/signals';
import type { TemplateHead } from '../../shared/core/template-head.js';
import type { Geometry, StudyInfo } from '../../shared/types.js';
import type { LabInputs } from '../../shared/workers/lab.js';
import { LabWorker } from '../../shared/workers/lab-worker.js';
import { type Anatomy, anatomyOf } from './anatomy.js';
import { state } from './store.js';

export interface Head {
  worker: LabWorker;
  info: StudyInfo;
  geometry: Geometry;
  anatomy: Anatomy;
  template: TemplateHead;
}

/** In watch mode the worker's name has no hash, so a kept gain could outlive its core. */
export const BUILT_IN_HEAD: LabInputs = { cachesGain: import.meta.env.PROD };

/** The forward solution and covariance that a reviewer gave in Reproduce. */
export const ownHead = signal<LabInputs | null>(null);

const inputs = computed(() => (state.ownHead.value ? ownHead.value : null));
export const headWorker = computed(() => new LabWorker(inputs.value ?? BUILT_IN_HEAD));

export async function loadHead(worker: LabWorker): Promise<Head> {
  const [info, geometry, template] = await Promise.all([
    worker.run((lab) => lab.info()),
    worker.call('geometry'),
    worker.run((lab) => lab.templateHead()),
  ]);
  return { worker, info, geometry, template, anatomy: anatomyOf(info, geometry, template) };
}
