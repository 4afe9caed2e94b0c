import { expect, test } from '@jest/globals';
import { hooks } from 'hawser/addons';
import { client } from '../support/client.js';
import { rejection, serve, status } from '../support/server.js';

test("an addon that is a class instance keeps its methods, its parents' and its private state", async () => {
  class Base {
    mapError(error) {
      return Object.assign(error, { isMapped: true });
    }
  }
  class Counter extends Base {
    #outcomes = 0;
    get middleware() {
      return {
        call: (request, next) => next({ ...request, headers: { ...request.headers, 'x-b': '2' } }),
      };
    }
    init(api) {
      return api.headers({ 'x-a': '1' });
    }
    onOutcome() {
      this.#outcomes++;
    }
    count() {
      return this.#outcomes;
    }
  }
  const { url, requests } = await serve(status(404));
  const counter = new Counter();
  expect((await rejection(client(url).addon(counter).get())).isMapped).toBe(true);
  expect(requests[0].headers).toMatchObject({ 'x-a': '1', 'x-b': '2' });
  expect(counter.count()).toBe(1);
});

test("an addon's options may be a class instance", async () => {
  class Hooks {
    #name = 'Ada';
    beforeRequest({ request }) {
      request.headers['x-name'] = this.#name;
    }
  }
  const { url, requests } = await serve();
  await client(url).addon(hooks(new Hooks())).get().text();
  expect(requests[0].headers['x-name']).toBe('Ada');
});

test('an addon that is a plain object counts in itself, as an instance does', async () => {
  const counter = {
    verbs: 0,
    outcomes: 0,
    init(api) {
      this.verbs++;
      return api;
    },
    onOutcome() {
      this.outcomes++;
    },
  };
  const api = client((await serve()).url).addon(counter);
  await Promise.all([api.get().text(), api.url('/a').get().text()]);
  expect([counter.verbs, counter.outcomes]).toEqual([2, 2]);
});
