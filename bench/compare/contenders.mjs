// Each contender makes one call and reads it as JSON. `want` says what the user asked for, and each
// library gets its own option or addon for that. What it has no option for is left out.
import axios from 'axios';
import axiosRetry from 'axios-retry';
import ky from 'ky';
import { ofetch } from 'ofetch';
import wretch from 'wretch';
import wretchAbort from 'wretch/addons/abort';
import wretchQuery from 'wretch/addons/queryString';
import { retry as wretchRetry } from 'wretch/middlewares';
import { retry, schema } from '../../dist/node/addons/index.js';
import { hawser } from '../../dist/node/src/index.js';

const defined = (values) =>
  Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined));

export const contenders = {
  Hawser(base, path, want) {
    let api = hawser(base).url(path);
    if (want.headers) api = api.headers(want.headers);
    if (want.query) api = api.query(want.query);
    if (want.timeout) api = api.timeout(want.timeout);
    if (want.maxBytes) api = api.maxBytes(want.maxBytes);
    if (want.retries) api = api.addon(retry(want.retries));
    if (want.schema) api = api.addon(schema());
    return (want.body ? api.post(want.body) : api.get()).json(want.schema);
  },

  ky(base, path, want) {
    const options = defined({
      prefix: base,
      method: want.body && 'POST',
      json: want.body,
      headers: want.headers,
      searchParams: want.query,
      timeout: want.timeout,
      maxResponseSize: want.maxBytes,
      retry: want.retries,
    });
    return ky(path, options).json(want.schema);
  },

  wretch(base, path, want) {
    let api = wretch(base).addon(wretchAbort()).addon(wretchQuery).url(path);
    if (want.headers) api = api.headers(want.headers);
    if (want.query) api = api.query(want.query);
    if (want.retries) {
      const options = {
        maxAttempts: want.retries,
        retryOnNetworkError: true,
        resolveWithLatestResponse: true,
      };
      api = api.middlewares([wretchRetry(options)]);
    }
    const call = want.body ? api.post(want.body) : api.get();
    if (want.timeout) call.setTimeout(want.timeout);
    return call.json(want.schema?.parse);
  },

  ofetch(base, path, want) {
    const options = defined({
      baseURL: base,
      method: want.body && 'POST',
      body: want.body,
      headers: want.headers,
      query: want.query,
      timeout: want.timeout,
      retry: want.retries,
      parseResponse: want.strictJson && JSON.parse,
    });
    return ofetch(path, options);
  },

  async axios(base, path, want) {
    // Without `proxy: false`, a proxy in the environment would get the loopback requests.
    const api = axios.create({ baseURL: base, proxy: false });
    if (want.retries) {
      axiosRetry(api, { retries: want.retries, retryDelay: axiosRetry.exponentialDelay });
    }
    const options = defined({
      method: want.body && 'POST',
      data: want.body,
      headers: want.headers,
      params: want.query,
      timeout: want.timeout,
      maxContentLength: want.maxBytes,
      redact: want.redact && ['authorization'],
      sensitiveHeaders: want.secretHeader && [want.secretHeader],
      allowAbsoluteUrls: want.oneOrigin && false,
      responseType: want.strictJson && 'json',
      transitional: want.strictJson && { silentJSONParsing: false },
    });
    return (await api(path, options)).data;
  },
};
