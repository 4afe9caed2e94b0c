import { authorization } from '../job.mjs';

const headers = { authorization };
const own = (entry) => import(`../../dist/node/${entry}.js`);

/** Each imports a client, and gives a function that makes one call with it. */
export const clients = {
  async hawser() {
    const { hawser } = await own('src/index');
    return (url) => hawser(url).headers(headers).get().json();
  },
  async 'hawser, all addons'() {
    const [{ hawser }, { retry }] = await Promise.all([own('src/index'), own('addons/index')]);
    return (url) => hawser(url).addon(retry()).headers(headers).get().json();
  },
  async 'hawser-node'() {
    const [{ hawser }, { nodeTransport }] = await Promise.all([
      own('src/index'),
      own('addons/node/index'),
    ]);
    return (url) => hawser(url).transport(nodeTransport()).headers(headers).get().json();
  },
  async undici() {
    const { request } = await import('undici');
    return async (url) => (await request(url, { headers })).body.json();
  },
  fetch: () => async (url) => (await fetch(url, { headers })).json(),
  async ky() {
    const { default: ky } = await import('ky');
    return (url) => ky(url, { headers }).json();
  },
  async wretch() {
    const { default: wretch } = await import('wretch');
    return (url) => wretch(url).headers(headers).get().json();
  },
  async ofetch() {
    const { ofetch } = await import('ofetch');
    return (url) => ofetch(url, { headers });
  },
  async axios() {
    const { default: axios } = await import('axios');
    return async (url) => (await axios(url, { headers })).data;
  },
  async got() {
    const { default: got } = await import('got');
    return (url) => got(url, { headers }).json();
  },
};
