import { hawser } from 'hawser';
import { retry } from 'hawser/addons';
import { cookies } from 'next/headers';

export const api = hawser(process.env.API_URL).addon(retry());

export const withToken = (token) => api.auth(token ? `Bearer ${token}` : undefined);

/** A client for the visitor of this request. */
export const visitorApi = async () => withToken((await cookies()).get('access')?.value);
