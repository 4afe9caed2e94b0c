import type { HawserRequest } from '../../src/index.js';
import { SAFE_METHODS } from './methods.js';
import { aBoolean } from './options.js';

/**
 * Whether a second copy of a request may go out while the first may still be at work. PUT and DELETE may not, unless
 * the user says so: a copy that is overtaken could undo a later write.
 */
export function mayOverlap({ method, context }: HawserRequest): boolean {
  const { idempotent = SAFE_METHODS.includes(method) } = context;
  aBoolean(idempotent, 'context.idempotent');
  return !!idempotent;
}
