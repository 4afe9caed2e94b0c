import { check } from '../../check.js';
import { onAbort } from '../../signals.js';

interface NodeProcess {
  getBuiltinModule?(name: 'util'): { transferableAbortController(): AbortController };
}

/** The class of signal that `fetch` was last found to take. */
let knownClass: typeof AbortSignal | undefined;

function isKnown(signal: AbortSignal): boolean {
  // On Node 20 each signal has a shape of its own, which makes any of its members slow to read.
  if (knownClass && signal instanceof knownClass) return true;
  try {
    if ('Request' in globalThis) new Request('http://localhost', { signal });
    knownClass = signal.constructor as typeof AbortSignal;
    return true;
  } catch {
    return false;
  }
}

/** One for each foreign signal, which many calls may share. */
const standIns = new WeakMap<AbortSignal, AbortSignal>();

/** Under jsdom or happy-dom the global `AbortController` is theirs, and Node's `fetch` refuses its signals. */
export function signalForFetch(signal: AbortSignal): AbortSignal {
  const known = isKnown(signal) ? signal : standIns.get(signal);
  if (known) return known;
  const { process } = globalThis as { process?: NodeProcess };
  const own = process?.getBuiltinModule?.('util').transferableAbortController();
  check(own, 'The global AbortController', "the runtime's own, or fetch cannot be cancelled");
  onAbort(signal, (reason) => own.abort(reason));
  standIns.set(signal, own.signal);
  return own.signal;
}
