import { hawser } from 'hawser';
import { lines, paginate, retry, sign } from 'hawser/addons';
import { everyAddon } from '../../../../every-addon.js';

export async function load({ fetch, url }) {
  const plain = hawser('/api').transport(fetch).signal(new AbortController().signal);
  if (url.searchParams.has('members'))
    await plain
      .addon(retry())
      .get('/members')
      .anyError(() => null);
  if (url.searchParams.has('away')) {
    await plain.headers({ 'x-api-key': 'secret' }).get('/away').discard();
    return { results: {} };
  }

  const results = { isInBrowser: 'document' in globalThis };
  const clients = { plain, stacked: plain.addon(...everyAddon(), retry({ delay: () => 1 })) };
  for (const [name, api] of Object.entries(clients)) {
    const key = `${name}-${url.searchParams.get('key')}`;
    const pages = [];
    for await (const item of api.addon(paginate()).url(`/pages/${key}`).paginate())
      pages.push(item);
    const events = [];
    for await (const line of api.addon(lines()).get(`/events/${key}`).lines()) events.push(line);
    results[name] = [
      await api.get(`/count/json-${key}`).json(),
      await api.get(`/count/text-${key}`).text(),
      await (await api.get(`/count/raw-${key}`)).json(),
      await api.get(`/empty/${key}`).text(),
      await api
        .get(`/ships/${key}`)
        .notFound(({ status }) => status)
        .json(),
      pages,
      events.length,
      await api.get(`/moved/${key}`).json(),
    ];
  }
  if (!results.isInBrowser) {
    await clients.stacked.get('/flaky/load').json();
    await clients.stacked
      .addon(sign(() => ({})))
      .get('/me')
      .json();
  }
  return { results };
}
