// The plain parts that take a response.

import { headerOf } from '../../hosts/headers.js';
import type { Content } from '../content.js';
import { HTTPError, ParseError } from '../errors.js';
import type { Parts } from '../parts.js';
import { throwIfAborted } from '../signals.js';
import { needsHawser } from './refuse.js';
import { overNetwork } from './request.js';

export const readBody: Parts['read'] = async (response, call) => {
  // SvelteKit cannot hydrate a 204 that was read as bytes. Its text is empty, and so gives none.
  const read = (): Promise<unknown> =>
    response.status === 204 ? response.text() : response.arrayBuffer();
  return new Uint8Array((await call.lifetime.race(overNetwork(call.request, read))) as ArrayBuffer);
};

export const contentOf: Parts['content'] = (request, response, bytes) => {
  const content: Content = {
    request,
    response,
    bytes,
    type: headerOf(response, 'content-type'),
    text(options) {
      needsHawser(options, 'An encoding');
      return new TextDecoder().decode(bytes);
    },
    json() {
      try {
        return bytes.length ? (JSON.parse(content.text()) as unknown) : undefined;
      } catch (cause) {
        throw content.parseError('invalid JSON', cause);
      }
    },
    data: () => (/[/+]json\b/i.test(content.type!) ? content.json() : content.text() || undefined),
    parseError: (problem, cause) =>
      new ParseError(request, problem, { response, text: content.text(), cause }),
  };
  return content;
};

export const toHTTPError: Parts['error'] = async (response, call) => {
  // The catcher gets a response that it can still read, or pass on.
  const error = new HTTPError(call.request, response.clone());
  try {
    const content = call.contentOf(call.request, response, await readBody(response, call));
    // The text stays if the JSON is invalid.
    error.data = content.text();
    error.data = content.data();
  } catch {
    // The status is the result, whatever became of the body, unless the caller has aborted.
    call.settings.signals.forEach(throwIfAborted);
  }
  return error;
};

export const mapError: Parts['mapError'] = async (error, call) => {
  for (const addon of call.settings.addons)
    if (addon.mapError && call.owns(error)) error = await addon.mapError(error, call);
  return error;
};
