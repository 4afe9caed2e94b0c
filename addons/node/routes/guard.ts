import { ProtocolFailure } from '../../../src/host/failures.js';
import type { AllowAddress } from '../options.js';

export const blocked = (why: string): ProtocolFailure =>
  new ProtocolFailure('ADDRESS_BLOCKED', why);

/**
 * The addresses that may be used. The socket connects to these, so DNS rebinding cannot change them.
 * Rejects if there is none; a predicate that fails allows nothing.
 */
export async function allowedOf(found: string[], allow: AllowAddress): Promise<string[]> {
  const refusal = blocked('allowAddress refused the address');
  const verdicts = await Promise.all(found.map(async (address) => allow(address))).catch(
    (cause: unknown) => {
      throw Object.assign(refusal, { cause });
    },
  );
  const allowed = found.filter((_, index) => verdicts[index]);
  if (!allowed.length) throw refusal;
  return allowed;
}
