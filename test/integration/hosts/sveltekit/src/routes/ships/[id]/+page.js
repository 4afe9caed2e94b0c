import { error } from '@sveltejs/kit';
import { apiOn } from '../../../lib/api.js';

export async function load({ fetch, params }) {
  const ship = await apiOn(fetch)
    .url('/ships/{id}', params)
    .get()
    .notFound(() => error(404, 'No such ship'))
    .json();
  return { name: ship.name };
}
