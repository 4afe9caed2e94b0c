// A library whose exports have inferred types, so that its declarations must name Hawser's.
import { hawser, type HawserError, type HawserRequest } from 'hawser';
import * as addons from 'hawser/addons';
import * as kit from 'hawser/kit';
import { agentTransport, nodeTransport, transportStats } from 'hawser/node';

const { service, typed } = addons;

export const api = hawser('/api')
  .context({ tenant: 'acme' })
  .addon(addons.retry(), addons.schema(), addons.hooks({}), addons.events(), addons.lines())
  .addon(addons.form(), addons.files(), addons.paginate(), addons.progress(), addons.auto())
  .addon(addons.limit(), addons.breaker(), addons.cache(), addons.dedupe(), addons.log())
  .notFound(() => null);

export const User = typed<{ id: number }>();
export const endpoints = {
  find: { method: 'GET', path: '/users/{id}', query: typed<{ a?: 1 }>(), response: User },
} as const;
export const users = service(api, endpoints);
export const inline = service(hawser(), {
  list: { method: 'GET', path: '/', response: typed<string[]>() },
});

export const call = api.get();
export const results = [
  call.jsonWithResponse(User),
  call.events(),
  call.jsonEvents(User),
  call.jsonLines(User),
  call.file(),
  addons.safe(call.json()),
] as const;
export const pages = api.paginate();
export const issuesOf = (error: unknown) => addons.isSchemaError(error) && error.issues;
export const firstIssueOf = (error: addons.SchemaError) => error.issues[0];
export const caught = api
  .catcher('SchemaError', (error) => error)
  .unauthorized((error, again) => ({ error, again }));
export const read = call.read((content) => content);
export const opened = call.open((response, info, controls) => ({
  response,
  info,
  controls,
  lifetime: info.lifetime,
}));
export const partsOf = (error: HawserError, request: HawserRequest) => ({
  ...request,
  from: error.request,
});

export const made = [
  addons.bearer({ token: 'a' }),
  addons.session({ refresh: () => true }),
  addons.clientCredentials({ tokenUrl: '', clientId: '', clientSecret: '' }),
  addons.retryBudget(),
  addons.toFetch(api),
  addons.xhrTransport(),
  addons.openapi<{
    '/a': { get: { responses: { 200: { content: { 'application/json': 1 } } } } };
  }>(),
  addons.limitStats(addons.limit()),
  addons.breakerStats(addons.breaker()),
  new kit.Lifetime(),
  agentTransport(),
  transportStats(nodeTransport()),
] as const;
