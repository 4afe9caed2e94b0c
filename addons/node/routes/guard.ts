import dns, { type LookupAddress } from 'node:dns';
import { isIP, type LookupFunction } from 'node:net';
import { ProtocolFailure } from '../../../src/host/failures.js';
import type { AllowAddress } from '../options.js';
import type { Connect } from './connect.js';

export const blocked = (why: string): ProtocolFailure =>
  new ProtocolFailure('ADDRESS_BLOCKED', why);

/** The addresses that may be used. Rejects if there is none; a predicate that fails allows nothing. */
async function allowedOf(found: LookupAddress[], allow: AllowAddress): Promise<LookupAddress[]> {
  const refusal = blocked('allowAddress refused the address');
  const verdicts = await Promise.all(found.map(async ({ address }) => allow(address))).catch(
    (cause: unknown) => {
      throw Object.assign(refusal, { cause });
    },
  );
  const allowed = found.filter((_, index) => verdicts[index]);
  if (!allowed.length) throw refusal;
  return allowed;
}

/** A `lookup` that gives only allowed addresses. The socket connects to those, so DNS rebinding cannot change them. */
export const guardLookup =
  (allow: AllowAddress, lookup?: LookupFunction): LookupFunction =>
  (hostname, options, callback) =>
    (lookup ?? dns.lookup)(hostname, { ...options, all: true }, (error, answer) => {
      if (error) return callback(error, '');
      const found =
        typeof answer === 'string' ? [{ address: answer, family: isIP(answer) }] : answer;
      allowedOf(found, allow).then(
        (allowed) =>
          options.all
            ? callback(null, allowed)
            : callback(null, allowed[0]!.address, allowed[0]!.family),
        (refusal: Error) => callback(refusal, ''),
      );
    });

/** Checks a host that is an IP address, for which Node calls no `lookup`. */
export const guardLiterals =
  (allow: AllowAddress, connect: Connect): Connect =>
  async (target) => {
    const family = isIP(target.hostname);
    if (family) await allowedOf([{ address: target.hostname, family }], allow);
    return connect(target);
  };
