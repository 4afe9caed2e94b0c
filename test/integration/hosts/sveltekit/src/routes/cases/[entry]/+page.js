import { paginate, sign, streams } from 'hawser/addons';
import { entries } from '../../../../../entries.js';
import { everyAddon } from '../../../../../every-addon.js';

export async function load({ fetch, params: { entry }, url }) {
  const { hawser, retry } = entries[entry];
  const plain = hawser('/api').transport(fetch).signal(new AbortController().signal);
  if (url.searchParams.has('members'))
    await plain
      .addon(retry())
      .get('/members')
      .anyError(() => null);

  const results = { isInBrowser: 'document' in globalThis };
  const clients = { plain, stacked: plain.addon(...everyAddon(), retry({ delay: () => 1 })) };
  for (const [name, api] of Object.entries(clients)) {
    const key = `${entry}-${name}-${url.searchParams.get('key')}`;
    const pages = [];
    for await (const item of api.addon(paginate()).url(`/pages/${key}`).paginate())
      pages.push(item);
    const events = [];
    for await (const line of api.addon(streams()).get(`/events/${key}`).lines()) events.push(line);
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
    ];
  }
  if (!results.isInBrowser) {
    await clients.stacked.get(`/flaky/${entry}`).json();
    await clients.stacked
      .addon(sign(() => ({})))
      .get('/me')
      .json();
  }
  return { results };
}
