import { user, users } from '../job.mjs';

const isUser = (result) => result.id === user.id && result.email === user.email;
const isList = (result) => result.length === users.length && isUser(result[user.id]);

export const workloads = {
  get: { title: 'Small GET', path: '/user', verify: isUser },
  post: { title: 'JSON POST', path: '/users', json: user, verify: isUser },
  gzip: { title: '100 kB gzip', path: '/users', compressed: true, verify: isList },
  addons: { title: 'Retry, hooks, schema', path: '/user', withAddons: true, verify: isUser },
  // Last, because it replaces the global fetch. got has no place for a transport above the socket.
  overhead: { title: 'In memory', path: '/user', inMemory: true, skip: ['got'], verify: isUser },
};

export const peers = ['ky', 'wretch', 'ofetch', 'axios', 'got'];
export const contenders = ['hawser-node', 'hawser', 'undici', 'fetch', ...peers];
