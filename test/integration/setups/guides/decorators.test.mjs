import {
  BasePath,
  BaseService,
  Body,
  GET,
  Header,
  Path,
  POST,
  Query,
  ServiceBuilder,
} from 'ts-retrofit';
import { agree, caught, differ, hawser, hooks, OK, runRows, service, typed } from './rows.mjs';

// Its axios would send loopback requests to a proxy of the environment.
process.env.no_proxy = '*';

class Users extends BaseService {
  find() {}
  create() {}
}
// What the compiler makes of the decorators.
Path('id')(Users.prototype, 'find', 0);
GET('/users/{id}')(Users.prototype, 'find');
Query('q')(Users.prototype, 'create', 0);
Header('a')(Users.prototype, 'create', 1);
Body(Users.prototype, 'create', 2);
POST('/users')(Users.prototype, 'create');
BasePath('/v1')(Users);

const peer = (url, ...interceptors) =>
  new ServiceBuilder()
    .setEndpoint(url)
    .setStandalone(true)
    .setRequestInterceptors(...interceptors)
    .build(Users);
const ours = (url, more) =>
  service(hawser(`${url}/v1`), {
    find: { method: 'GET', path: '/users/{id}', ...more },
    create: { method: 'POST', path: '/users', query: typed(), headers: typed(), body: typed() },
  });
const both = (id) => [(url) => peer(url).find(id), (url) => ours(url).find({ params: { id } })];
const rawUrl = ({ requests }) => requests[0].url;

runRows('docs/from-decorators.md', {
  'ServiceBuilder, @BasePath': agree(...both(7), ({ line }) => line.startsWith('GET /v1/'), true),
  "@GET('/users/{id}'), @Path('id')": agree(...both(7), 'line', 'GET /v1/users/7'),
  '@Query, @Header, @Body': agree(
    (url) => peer(url).create('1', '2', { b: 3 }),
    (url) => ours(url).create({ query: { q: '1' }, headers: { a: '2' }, body: { b: 3 } }),
    ({ line, headers, body }) => [line, headers.a, body],
    ['POST /v1/users?q=1', '2', '{"b":3}'],
  ),
  Interceptors: agree(
    (url) => peer(url, (config) => ({ ...config, headers: { a: '1' } })).find(7),
    (url) =>
      ours(url, {
        addons: [hooks({ beforeRequest: ({ request }) => (request.headers.a = '1') })],
      }).find({ params: { id: 7 } }),
    ({ headers }) => headers.a,
    '1',
  ),
  'Arguments and result': differ(...both(7), ({ result }) => [result.data, result.id], [
    [OK.json, undefined],
    [undefined, 1],
  ]),
  'The path value a/b': [
    differ(...both('a/b'), rawUrl, ['/v1/users/a/b', '/v1/users/a%2Fb']),
    agree(
      both('a/b')[0],
      (url) => ours(url, { path: '/users/{+id}' }).find({ params: { id: 'a/b' } }),
      rawUrl,
      '/v1/users/a/b',
    ),
  ],
  'A 404': [
    agree(
      (url) => caught(peer(url).find(7)).then(({ response }) => response.status),
      (url) => caught(both(7)[1](url)).then(({ status }) => status),
      'result',
      404,
      [{ status: 404 }],
    ),
    differ(
      both(7)[0],
      (url) => ours(url, { on: { 404: () => null } }).find({ params: { id: 7 } }),
      ({ result }) => result === null,
      [false, true],
      [{ status: 404 }],
    ),
  ],
});
