import { ProtocolFailure } from '../../src/host/failures.js';
import { followHops, isHop } from '../../src/host/redirects/follow.js';
import { type Hop, MAX_REDIRECTS } from '../../src/host/redirects/hop.js';
import { checkIntegrity } from '../../src/host/redirects/integrity.js';
import { isTimed, SILENCE_LIMIT, type Timed } from '../../src/host/silence.js';
import { discard } from '../../src/response/response.js';
import { isRedirect } from '../../src/response/status.js';
import { signalOf, throwIfAborted } from '../../src/signals.js';
import { type Answer, Exchange } from './exchange.js';
import { bodyOf, headersOf, methodOf } from './init.js';
import { LazyResponse } from './lazy-response.js';
import { locate } from './locate.js';
import type { Dispatcher } from './options.js';
import { toOutgoing } from './outgoing.js';
import type { Running } from './running.js';

/** What a transport brings to each of its requests. */
export interface Sender {
  /** Its own dispatcher, as opposed to one of the user's. */
  own: Dispatcher | undefined;
  running: Running;
  keepHeaders: readonly string[];
  decodes: boolean;
  /** Throws for a request that it cannot send as it is meant. */
  validate: (url: string, init: RequestInit) => void;
}

/** What both transports for Node tell of themselves. */
export const TRAITS = { sendsAsIs: true, sendsGetBody: true, showsRedirects: true };

/**
 * Called a microtask after the headers. By then a small body has arrived whole, and needs no clean-up on
 * garbage collection.
 */
const toResponse = ({ head, body }: Answer): Response => new LazyResponse(head, body);

export async function send(
  dispatcher: Dispatcher,
  url: string,
  init: RequestInit & Timed,
  { own, running, keepHeaders, decodes, validate }: Sender,
): Promise<Response> {
  validate(url, init);
  const { redirect = 'follow', integrity } = init;
  const signal = signalOf(init);
  const isOwn = dispatcher === own;
  const silence = !isOwn ? undefined : init[isTimed] ? 0 : SILENCE_LIMIT;
  const first: Hop = { url, method: methodOf(init), headers: headersOf(init), body: bodyOf(init) };

  function exchange(hop: Hop): Promise<Answer> {
    throwIfAborted(signal);
    running.checkRedirect();
    const target = locate(hop.url);
    const outgoing = toOutgoing(target, hop, init.cache, silence);
    const started = new Exchange(target, hop.method, hop !== first, init, running.exchanges);
    return started.start(dispatcher, outgoing, decodes, isOwn);
  }

  running.enter(isHop in init);
  let mayGoOn = false;
  try {
    let response = toResponse(await exchange(first));
    if (redirect === 'follow' && isRedirect(response.status))
      response = await followHops(first, response, (hop) => exchange(hop).then(toResponse), {
        max: MAX_REDIRECTS,
        keepHeaders,
      });
    if (redirect === 'error' && isRedirect(response.status)) {
      discard(response);
      throw new ProtocolFailure('UNEXPECTED_REDIRECT', 'The server redirected');
    }
    mayGoOn = isRedirect(response.status);
    return integrity ? checkIntegrity(response, integrity) : response;
  } finally {
    // A client follows a redirect at once, and the transport must not close in between.
    if (mayGoOn) setImmediate(() => running.leave());
    else running.leave();
  }
}
