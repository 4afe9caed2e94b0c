import wretch from 'wretch';
import AbortAddon from 'wretch/addons/abort';
import QueryStringAddon from 'wretch/addons/queryString';
import { retry } from 'wretch/middlewares';
import { authorization, query, RETRIES, TIMEOUT } from '../../job.mjs';

export function create({ origin, path, json, addons }) {
  let api = wretch(origin).addon(AbortAddon()).addon(QueryStringAddon).auth(authorization);
  if (addons) {
    const hooks = (next) => async (url, options) => {
      addons.before();
      const response = await next(url, options);
      addons.after();
      return response;
    };
    api = api.middlewares([retry({ maxAttempts: RETRIES }), hooks]);
    return () => api.url(path).query(query).get().setTimeout(TIMEOUT).json(addons.schema.parse);
  }
  if (json) return () => api.url(path).query(query).post(json).setTimeout(TIMEOUT).json();
  return () => api.url(path).query(query).get().setTimeout(TIMEOUT).json();
}
