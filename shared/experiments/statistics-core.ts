import { once } from '../core/assets.js';
import { type Core, startCore } from '../core/module.js';

/** One instance serves every summary. */
export const sharedCore: () => Promise<Core> = once(startCore);
