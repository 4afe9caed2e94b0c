import { letGo } from '../../../src/host/answers.js';
import { FULL } from '../../../src/host/build.js';
import { type Bytes, joinChunks } from '../../../src/response/bytes.js';
import { MAX_ERROR_BYTES } from '../../../src/response/read.js';
import type { BodyReader } from '../../../src/response/response.js';
import { ignore } from '../../../src/signals.js';
import { readAhead, takeReader, withReader } from '../readers.js';
import { makeResponse } from '../whole-body.js';

/**
 * A refused response, kept in case the user turns out to be signed out. It is read ahead, as the refresh may need
 * its connection. Then only its bytes are kept: a response of Node's `fetch` holds 15 kB, and many calls may wait.
 */
export class Refusal {
  #reader: BodyReader | undefined;
  #make!: (reader: BodyReader | undefined) => Response;

  constructor(response: Response) {
    const keep = (chunks: Uint8Array[]): void => {
      this.#make = rebuilderOf(response, new Uint8Array(joinChunks(chunks)));
      this.#reader = undefined;
      if (FULL) letGo(response);
    };
    const source = takeReader(response);
    // On React Native a response has no stream, and holds its bytes itself.
    if (!source && response.body === null) keep([]);
    else this.#make = (reader) => (reader ? withReader(response, reader) : response);
    if (source)
      this.#reader = readAhead(source, MAX_ERROR_BYTES, ({ whole }) => whole && keep(whole));
  }

  take(): Response {
    return this.#make(this.#reader);
  }

  discard(): void {
    this.#reader?.cancel().catch(ignore);
  }
}

/** A function of its own, so that its result does not hold the response. */
function rebuilderOf(response: Response, bytes: Bytes): () => Response {
  const { status, statusText, url, redirected } = response;
  const pairs = [...response.headers];
  return () =>
    makeResponse({ status, statusText, url, redirected, headers: new Headers(pairs) }, bytes);
}
