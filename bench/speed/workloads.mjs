import { user, users } from '../job.mjs';

const isUser = (result) => result.id === user.id && result.email === user.email;
const isList = (result) => result.length === users.length && isUser(result[user.id]);

export const wrappers = ['ky', 'wretch', 'ofetch'];
export const peers = [...wrappers, 'axios', 'got'];
const byHand = ['undici', 'fetch'];
const usual = ['hawser-node', 'hawser', ...byHand, ...peers];
export const contenders = [
  'hawser-node',
  'twin',
  'hawser-retry',
  'hawser-stack',
  'hawser-agent',
  'hawser',
  'undici-stack',
  ...usual.slice(2),
];

const smallGet = {
  path: '/user',
  verify: isUser,
  names: usual.toSpliced(1, 0, 'hawser-agent'),
  base: 'fetch',
};

export const workloads = {
  // Two processes with the same code differ by a few percent for as long as they live, and the
  // targets are as close as that. So this one is run again and again, in new processes.
  get: { ...smallGet, title: 'Small GET', names: contenders, isPooled: true },
  post: { ...smallGet, title: 'JSON POST', path: '/users', json: user },
  gzip: { ...smallGet, title: '100 kB gzip', path: '/users', compressed: true, verify: isList },
  addons: { ...smallGet, title: 'Retry, hooks, schema', withAddons: true },
  // Here the others send the plain GET, as a yardstick.
  chain: { ...smallGet, title: 'Placeholder, signal, catcher', names: usual.slice(0, 4) },
  // Node's fetch speaks HTTP/1.1 alone.
  http2: {
    ...smallGet,
    title: 'HTTP/2, TLS',
    names: ['hawser-node', 'undici', 'axios', 'got'],
    base: 'undici',
  },
  // Last, because it replaces the global fetch. got has no place for a transport above the socket.
  overhead: { ...smallGet, title: 'In memory', inMemory: true, names: usual.slice(0, -1) },
};
