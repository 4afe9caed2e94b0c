import type { StandardSchemaV1 } from '@standard-schema/spec';
import { check } from '../../src/check.js';
import { escapeRawBytes, hrefOf, resolveLink, toFullUrl } from '../../src/host/redirects/links.js';
import type {
  Addon,
  BaseClient,
  CallInfo,
  Client,
  Content,
  HawserRequest,
  Outcome,
} from '../../src/index.js';
import { addQuery } from '../../src/request/query.js';
import type { Target } from '../../src/request/target.js';
import { isUnresolved } from '../../src/request/url.js';
import { throwIfAborted } from '../../src/signals.js';
import { Lru } from '../common/lru.js';
import { aCount, aFunction, aString, checkOptions } from '../common/options.js';
import { continues } from '../common/sign-in.js';
import { isOwnOrigin } from '../kit/credentials.js';
import { checkSchema, type SchemaError, validate } from '../kit/schemas.js';
import { isPaginationError, PaginationError } from './error.js';
import { nextLink } from './link.js';

export { isPaginationError, PaginationError };

/** What is known of a page besides its body. */
export interface Page<Item> {
  /** The page's response, whose body has been read. */
  response: Response;
  /** The client that fetched the page. */
  client: Client;
  items: Item[];
  /** The number of the page, from 1. */
  number: number;
  /** How many items the pages so far have held, this one included. */
  count: number;
}

/** A link, values to merge into the query, the client for the next page, or nothing at the end. */
export type NextPage =
  string | URL | BaseClient<unknown> | Record<string, unknown> | null | undefined | false;

/** Options of `.paginate()`. */
export interface PaginateOptions<Item, Data> {
  /** Validates each page's body. */
  schema?: StandardSchemaV1<unknown, Data> | undefined;
  /** Finds the items in a page's body. By default the body is the list. */
  items?:
    ((data: Data, response: Response) => Iterable<Item> | PromiseLike<Iterable<Item>>) | undefined;
  /** Finds the next page. By default it is the `Link` header's `rel=next`. */
  next?: ((data: Data, page: Page<Item>) => NextPage | PromiseLike<NextPage>) | undefined;
  /** Ends after this many pages. No limit by default. */
  maxPages?: number | undefined;
  /**
   * The method by which each page is fetched.
   * @default 'GET'
   */
  method?: string | undefined;
}

/** The method that `paginate()` adds. */
export interface PaginateMethods {
  /** Iterates over the items of pages that are lists, each validated by the schema. */
  paginate<Item>(
    options: PaginateOptions<Item, Item[]> & { schema: object; items?: undefined },
  ): AsyncGenerator<Item, void>;
  /**
   * Iterates over the items of all pages, fetching each page only when it is needed.
   * @example for await (const user of api.url('/users').paginate<User>()) print(user);
   */
  paginate<Item = unknown, Data = unknown>(
    options?: PaginateOptions<Item, Data>,
  ): AsyncGenerator<Item, void>;
}

/** What `paginate()` adds to the type of a client. */
export interface WithPaginate {
  methods?: PaginateMethods;
  errors?: { PaginationError: PaginationError; SchemaError: SchemaError };
}

/** The type of `paginate()`. */
export type PaginateAddon = Addon<WithPaginate>;

type Options = PaginateOptions<unknown, unknown>;

/** How many pages back a loop is noticed. */
const MAX_REMEMBERED = 10_000;

/** Adds `.paginate()`. */
export const paginate = (): PaginateAddon => ({
  name: 'paginate',
  methods: {
    paginate(options: object = {}) {
      const rules = {
        schema: checkSchema,
        items: aFunction,
        next: aFunction,
        maxPages: aCount(),
        method: aString,
      };
      return itemsOfPages(
        this,
        checkOptions('paginate', options as Options, rules),
      ) as AsyncGenerator<never, void>;
    },
  },
});

async function* itemsOfPages(first: Client, options: Options): AsyncGenerator<unknown, void> {
  const { maxPages = Infinity } = options;
  const visited = new Lru<string, true>(MAX_REMEMBERED);
  let client = first;
  let firstCall: CallInfo | undefined;

  for (let number = 1, count = 0; number <= maxPages; number++) {
    const continuing = firstCall ? carryOn(client, firstCall) : client;
    const { data, outcome, call } = await fetchPage(continuing, options);
    firstCall ??= call;
    if (data == null) return;
    // A catcher may stand in for a page that got no response at all.
    const { request, failed, response = Response.error() } = outcome;

    const found = options.items ? await options.items(data, response) : data;
    check(
      typeof found === 'object' && Symbol.iterator in Object(found),
      "A page's items",
      'a list',
    );
    const items = [...(found as Iterable<unknown>)];
    for (const item of items) {
      call.settings.signals.forEach(throwIfAborted);
      yield item;
    }
    count += items.length;
    if (failed || number === maxPages) return;

    const next = options.next
      ? await options.next(data, { response, client, items, number, count })
      : nextLink(escapeRawBytes(response.headers.get('link') ?? ''), response.url || request.url);
    if (!next) return;
    client = follow(client, next, { request, response, call, firstCall }, visited);
  }
}

/** A later page is the first one's user's, and its link may repeat the values of the first one's placeholders. */
function carryOn(client: Client, firstCall: CallInfo): Client {
  const { placeholders } = firstCall.request;
  const continuing = client.context({ [continues]: firstCall });
  if (!placeholders) return continuing;
  return continuing.addon({
    order: -Infinity,
    middleware: {
      call: (request, next) => ((request.placeholders ??= placeholders), next(request)),
    },
  });
}

/** A page's body, or what a catcher gave in its place. */
async function fetchPage(client: Client, options: Options) {
  const { method = 'GET', schema } = options;
  let outcome!: Outcome;
  let info!: CallInfo;
  let parsed: unknown;
  let data: unknown = await client
    // An addon, and not the reader, notes the response: so it also sees that of a catcher's replay.
    .addon({
      onOutcome(latest, call) {
        outcome = latest;
        info = call;
      },
    })
    .send(method)
    .read(async (content) => (parsed = await parsePage(content, options)), 'application/json');
  // The items are typed by the schema, so the body of a replay must pass it too.
  if (schema && data != null && data !== parsed)
    data = await validate(schema, data, outcome.request);
  return { data, outcome, call: info };
}

interface Fetched {
  request: HawserRequest;
  response: Response;
  call: CallInfo;
  firstCall: CallInfo;
}

/** A field such as `api-version` belongs to every request, and servers leave it out of their links. */
function addBaseFields(link: URL, { settings }: CallInfo): void {
  const { baseQuery = '', query } = settings.target as Target;
  const missing = new Set(addQuery([], baseQuery).map(({ name }) => name));
  for (const { name } of addQuery([], link.search)) missing.delete(name);
  const added = query.filter(({ name }) => missing.has(name)).map(({ text }) => text);
  if (added.length) link.search = [link.search.slice(1), ...added].filter(Boolean).join('&');
}

/** The client for the next page. */
function follow(
  client: Client,
  next: Exclude<NextPage, null | undefined | false>,
  { request, response, call, firstCall }: Fetched,
  visited: Lru<string, true>,
): Client {
  // The next page's client may differ only in its body, so its URL cannot show a loop.
  if (typeof (next as Partial<Client>).send === 'function') return next as Client;
  // Raised from a call that sends nothing, so that catchers and logs see it as any other failure.
  const refuse = (problem: string): Client =>
    client.use((failing) => {
      throw new PaginationError(failing, problem);
    });

  const here = resolveLink(client.toUrl(), request.url) ?? toFullUrl(request.url);
  const { username, password } = here;
  here.username = here.password = '';
  visited.set(here.href, true);
  if (response.redirected) visited.set(response.url, true);
  const link = typeof next === 'string' || next instanceof URL ? next.toString() : undefined;
  const target =
    link === undefined
      ? resolveLink(client.query(next).toUrl(), request.url)
      : resolveLink(link, response.url || request.url);
  if (!target) return refuse('has an invalid link');
  // On a server, only the framework knows the origin of a path. A link to the same path is taken to be on it.
  if (isUnresolved(request.url) && target.pathname === here.pathname)
    Object.assign(target, { protocol: here.protocol, host: here.host, port: '' });
  if (target.origin !== here.origin && !isOwnOrigin(target.href, call))
    return refuse(`is on another origin (${target.origin})`);
  if (link !== undefined) addBaseFields(target, firstCall);
  // The base's login goes along, unless the link has one of its own.
  const base = toFullUrl(target.href);
  if (!base.username && !base.password) Object.assign(base, { username, password });
  target.username = target.password = '';
  if (visited.get(target.href)) return refuse('was fetched before, which would loop');
  return link === undefined ? client.query(next) : client.base(asLink(hrefOf(base)));
}

/** Shaped like a `URL`, so that no braces in it are taken for placeholders. */
const asLink = (href: string): URL => ({ href, toString: () => href }) as URL;

async function parsePage(content: Content, { schema, items }: Options): Promise<unknown> {
  const json = await content.json();
  if (json === undefined) return undefined;
  const data = schema ? await validate(schema, json, content.request) : json;
  if (!items && !Array.isArray(data))
    throw content.parseError('a page that is no list; pass "items"');
  return data;
}
