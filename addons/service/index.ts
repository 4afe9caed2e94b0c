import { check, checkFunction, checkObject, TOKEN } from '../../src/check.js';
import type { Client, Content, HawserRequest, HTTPError } from '../../src/index.js';
import { abortable } from '../../src/signals.js';
import {
  aListOf,
  anObject,
  type AnyClient,
  aString,
  checkOptions,
  toClient,
} from '../common/options.js';
import { checkSchema, validate } from '../kit/schemas.js';
import type { Endpoint, Endpoints, Service } from './declaration.js';

export {
  type Endpoint,
  type Endpoints,
  type InputOf,
  type OutputOf,
  type Service,
  type StatusHandlers,
  type Success,
  type Typed,
  typed,
} from './declaration.js';

interface Input {
  params?: object;
  query?: unknown;
  headers?: unknown;
  body?: unknown;
  signal?: AbortSignal | undefined;
}

/** Left to the endpoint's schemas and the client's own checks. */
const anything = (): void => {};

const INPUT_RULES = {
  params: anObject,
  query: anything,
  headers: anything,
  body: anything,
  signal: anything,
};

type Handlers = Record<string, (outcome: object, request?: Client) => unknown>;

/**
 * Turns a declaration of endpoints into typed methods.
 * @example
 * const users = service(api, { find: { method: 'GET', path: '/users/{id}', response: User } });
 * const user = await users.find({ params: { id: 7 } });
 */
export function service<Caught, const Declared extends Endpoints>(
  client: AnyClient<Caught>,
  endpoints: Declared,
): Service<Declared, Caught> {
  const base = toClient(client, 'The first argument of service');
  return toGroup(base, endpoints, 'service') as Service<Declared, Caught>;
}

function toGroup(client: Client, endpoints: Endpoints, path: string): object {
  const members = Object.entries(checkObject(endpoints, path)).map(([name, declared]) => {
    // A group may itself have a member called "method" or "path", but that is not a string.
    const isEndpoint = typeof declared?.method === 'string' || typeof declared?.path === 'string';
    const member = isEndpoint
      ? toMethod(client, declared as Endpoint, `${path}.${name}`)
      : toGroup(client, declared as Endpoints, `${path}.${name}`);
    return [name, member];
  });
  return Object.fromEntries(members) as object;
}

function checkHandlers(value: unknown, name: string): void {
  for (const [status, handler] of Object.entries(checkObject(value as object, name))) {
    check(/^[2-5]\d\d$/.test(status), `Each key of ${name}`, 'a status');
    checkFunction(handler, `${name} ${status}`);
  }
}

function toMethod(
  base: Client,
  declared: Endpoint,
  name: string,
): (input?: Input) => Promise<unknown> {
  const endpoint = checkOptions(name, declared, {
    method: aString,
    path: aString,
    query: checkSchema,
    headers: checkSchema,
    body: checkSchema,
    response: checkSchema,
    addons: aListOf((addon, name) => addon && anObject(addon, name)),
    on: checkHandlers,
  });
  const { method, path, addons = [] } = endpoint;
  check(method && path !== undefined, name, 'given a method and a path');
  check(TOKEN.test(method), `${name} method`, 'a word such as GET');
  check(!endpoint.body || !/^(GET|HEAD)$/i.test(method), name, `without a body, as a ${method}`);
  const handlers = { ...endpoint.on } as Handlers;
  let client: Client = base.addon(...addons);
  for (const [status, handler] of Object.entries(handlers)) {
    if (status.startsWith('2')) continue;
    client = client.catcher(Number(status), (error: HTTPError, request) =>
      handler(error, request),
    ) as Client;
  }

  async function parse(content: Content): Promise<unknown> {
    const { response } = content;
    const handler = handlers[response.status];
    if (handler) {
      const data = await content.data();
      return handler({ status: response.status, data, response });
    }
    const json = await content.json();
    return endpoint.response ? validate(endpoint.response, json, content.request) : json;
  }

  async function send(target: Client, input: Input): Promise<unknown> {
    const { query, headers, body } = await abortable(
      checkInput(endpoint, input, target),
      input.signal,
    );
    const ready = target.query((query as object | undefined) ?? {}).headers(headers ?? {});
    return await (body === undefined ? ready : ready.body(body))
      .send(method)
      .read(parse, 'application/json');
  }

  // Not async, so that a bad argument throws at once, as it does on a client.
  return (given = {}) => {
    const input = checkOptions(name, given, INPUT_RULES);
    return send(client.url(path, input.params).signal(input.signal), input);
  };
}

/** Gives the input as its schemas put it out. */
async function checkInput(endpoint: Endpoint, input: Input, target: Client): Promise<Input> {
  // For the error alone: nothing has been sent, so there is no real request yet.
  const request: HawserRequest = {
    url: target.toUrl(),
    method: endpoint.method.toUpperCase(),
    headers: {},
    body: undefined,
    signal: input.signal,
    options: {},
    context: {},
    attempt: -1,
  };
  const output = { ...input };
  for (const part of ['query', 'headers', 'body'] as const) {
    const schema = endpoint[part];
    if (!schema) continue;
    let value = input[part];
    if (value === undefined && part !== 'body') {
      // Unless the schema is optional as a whole, the part is empty, so that its members' defaults apply.
      const { issues } = await schema['~standard'].validate(undefined);
      if (issues) value = {};
    }
    output[part] = await validate(schema, value, request, `request's ${part}`);
  }
  return output;
}
