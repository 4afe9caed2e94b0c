import { Agent } from 'node:http';
import axios from 'axios';
import axiosRetry from 'axios-retry';
import { authorization, query, RETRIES, TIMEOUT } from '../../job.mjs';

export function create({ origin, path, method, json, addons, dispatcher, http2 }) {
  const api = axios.create({
    baseURL: origin,
    headers: { authorization },
    timeout: TIMEOUT,
    ...(http2 && { httpVersion: 2 }),
    ...(dispatcher ? { adapter: 'fetch' } : { httpAgent: new Agent({ keepAlive: true }) }),
  });
  if (addons) {
    axiosRetry(api, { retries: RETRIES });
    api.interceptors.request.use((config) => {
      addons.before();
      return config;
    });
    api.interceptors.response.use((response) => {
      addons.after();
      return response;
    });
  }
  return async () => {
    const { data } = await api.request({ url: path, method, params: query, data: json });
    return addons ? addons.schema.parse(data) : data;
  };
}
