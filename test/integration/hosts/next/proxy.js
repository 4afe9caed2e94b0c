import { NextResponse } from 'next/server';
import { api, withToken } from './lib/api.js';

export const config = { matcher: '/me/:path*' };

// Requests that a browser sends together carry the same refresh token, which works only once.
const renewals = new Map();

/** Gives the new tokens, or `null` if the refresh token has been revoked. */
function renew(refreshToken) {
  if (!renewals.has(refreshToken)) {
    const renewal = api
      .timeout(10_000)
      .url('/token')
      .post({ refreshToken })
      .catcher([400, 401], () => null)
      .json();
    const forget = () => renewals.delete(refreshToken);
    renewal.then(() => setTimeout(forget, 10_000), forget);
    renewals.set(refreshToken, renewal);
  }
  return renewals.get(refreshToken);
}

const isRefused = (token) =>
  withToken(token)
    .get('/me')
    .unauthorized(() => true)
    .discard();

export async function proxy(request) {
  const [access, refresh] = ['access', 'refresh'].map((name) => request.cookies.get(name)?.value);
  if (!refresh || (access && !(await isRefused(access)))) return;

  const tokens = await renew(refresh);
  const changed = Object.entries({
    access: tokens ? tokens.accessToken : '',
    refresh: tokens ? (tokens.refreshToken ?? refresh) : '',
  });
  // This render reads the request's cookies, and the browser stores those of the response.
  for (const [name, value] of changed) request.cookies.set(name, value);
  const response = NextResponse.next({ request });
  const options = { httpOnly: true, secure: true, sameSite: 'lax', maxAge: tokens ? 2_592_000 : 0 };
  for (const [name, value] of changed) response.cookies.set(name, value, options);
  return response;
}
