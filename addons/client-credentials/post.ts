import { networkFailure } from '../../src/errors.js';
import { type Client, type HawserRequest, TimeoutError, type Transport } from '../../src/index.js';
import { Lifetime } from '../../src/lifetime.js';
import { URL_ENCODED } from '../../src/request/form.js';
import { completeUrl } from '../../src/request/url.js';
import { readBytes } from '../../src/response/read.js';
import { discard } from '../../src/response/response.js';
import { abortable, throwIfAborted } from '../../src/signals.js';

/** A token request, and how long it may take in milliseconds. */
export interface Post {
  url: string | URL;
  authorization: string | undefined;
  form: string;
  signal: AbortSignal | undefined;
  timeout: number;
}

/** An answer's status, and the members of its JSON. A gateway's error page has none. */
export interface Answer {
  response: Response;
  fields: Record<string, unknown>;
}

const MAX_ANSWER_BYTES = 2 ** 20;

/** A redirect would take the secret elsewhere. */
const OPTIONS = { redirect: 'manual' } as const;

async function answerOf(response: Response, parse: () => unknown): Promise<Answer> {
  try {
    return { response, fields: Object(await parse()) as Answer['fields'] };
  } catch {
    return { response, fields: {} };
  }
}

/** Sends it through the user's client. Gives nothing if one of that client's catchers took a failure. */
export async function postWith(
  client: Client<unknown>,
  { url, authorization, form, signal, timeout }: Post,
): Promise<Answer | undefined> {
  let answer: Answer | undefined;
  await client
    .maxBytes(MAX_ANSWER_BYTES)
    .without('clientCredentials')
    .base(url)
    .auth(authorization)
    .content(URL_ENCODED)
    .options(OPTIONS)
    .context({ idempotent: true })
    .acceptStatus(() => true)
    .timeout(timeout)
    .signal(signal)
    .post(form)
    // The answer is kept in a variable, since a catcher could replace the call's result.
    .read(async (content) => {
      answer = await answerOf(content.response, () => content.json());
    }, 'application/json');
  return answer;
}

/** Sends it straight to a transport, so that the addon brings no client into a bundle. */
export async function postOver(
  transport: Transport | undefined,
  { url, authorization, form, signal, timeout }: Post,
): Promise<Answer> {
  const lifetime = new Lifetime(
    [signal],
    timeout,
    () => new TimeoutError(request, 'timeout', timeout),
  );
  const headers = {
    accept: 'application/json',
    'content-type': URL_ENCODED,
    ...(authorization && { authorization }),
  };
  const init = { method: 'POST', headers, body: form, signal: lifetime.signal };
  const request: HawserRequest = {
    ...init,
    url: String(url),
    options: OPTIONS,
    context: {},
    attempt: 0,
  };
  try {
    completeUrl(request);
    const send = async (): Promise<Response> =>
      (transport ?? fetch)(request.url, { ...OPTIONS, ...init });
    const response = await abortable(send(), request.signal, discard).catch((cause: unknown) => {
      throwIfAborted(request.signal);
      throw networkFailure(request, cause);
    });
    const bytes = await readBytes(response, request, MAX_ANSWER_BYTES);
    return await answerOf(response, () => JSON.parse(new TextDecoder().decode(bytes)));
  } finally {
    lifetime.end();
  }
}
