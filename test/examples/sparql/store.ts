import { afterAll, beforeAll, beforeEach } from '@jest/globals';
import { entity, sparql } from '../../../examples/sparql/index.js';
import { startStore } from '../../../examples/sparql/server.js';
import { client } from '../../support/client.js';

export const vocabulary = 'https://example.com/terms#';
export const id = (name) => `https://example.com/${name}`;
const list = (items) => ({ type: 'array', items });
const [text, number, boolean] = [{ type: 'string' }, { type: 'number' }, { type: 'boolean' }];
const part = { $ref: '#/definitions/Part' };
const values = {
  text,
  number,
  boolean,
  texts: list(text),
  numbers: list(number),
  booleans: list(boolean),
  links: list({ $ref: '#' }),
  part,
  parts: list(part),
};

export const Thing = entity<any>('Thing', {
  $ref: '#/$defs/Thing',
  $defs: {
    Thing: {
      required: ['name'],
      properties: { '@id': text, name: text, 'ex:same': text, ...values },
    },
  },
  definitions: { Part: { properties: values } },
});

/** A client of a real store, which is emptied before each test. */
export function useStore() {
  const state: any = {};
  beforeAll(async () => {
    Object.assign(state, await startStore());
    const options = { vocabulary, prefixes: { ex: id('') }, label: 'name', authority: 'ex:same' };
    state.db = client().addon(sparql({ ...state.endpoints, ...options }));
  });
  beforeEach(() => state.store.update('CLEAR ALL'));
  afterAll(() => state.close());
  return state;
}
