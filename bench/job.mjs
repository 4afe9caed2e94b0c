// What every client sends and the server answers.
export const CONCURRENCY = 32;
export const TIMEOUT = 10_000;
export const RETRIES = 2;
export const authorization = 'Bearer 0123456789abcdef0123456789abcdef';
export const query = { page: 2, sort: 'name' };

const userNumbered = (id) => ({
  id,
  name: `user-${id}`,
  email: `${(id * 2654435761).toString(36)}@example.com`,
  active: id % 2 === 1,
  roles: ['reader', 'writer'],
});

export const user = userNumbered(7);
/** 100 kB as JSON. */
export const users = Array.from({ length: 978 }, (_, id) => userNumbered(id));
