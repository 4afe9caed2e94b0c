/** The part of tough-cookie's `CookieJar` that is used. */
export interface CookieJar {
  /** Gives the `Cookie` header for a URL. It gets `options` only after a redirect from another site. */
  getCookieString(
    url: string,
    options?: { sameSiteContext: 'lax' | 'none' },
  ): PromiseLike<string> | string;
  setCookie(cookie: string, url: string, options: { ignoreError: boolean }): unknown;
}

/** The longest domain that two hosts are both in, or ''. */
function commonDomain(one: string, other: string): string {
  const labels = one.split('.');
  while (labels.length && !`.${other}`.endsWith(`.${labels.join('.')}`)) labels.shift();
  return labels.join('.');
}

/**
 * Whether two URLs are on one site: whether their hosts share a domain that is no public suffix.
 * tough-cookie has the list of those, and refuses a cookie for one. So an empty jar is offered such a cookie.
 */
export async function isSameSite(from: URL, to: URL, jar: CookieJar): Promise<boolean> {
  if (from.hostname === to.hostname) return true;
  const domain = commonDomain(from.hostname, to.hostname);
  if (!domain.includes('.') || !('cloneSync' in jar)) return false;
  try {
    const trial = new (jar.constructor as new () => CookieJar)();
    await trial.setCookie(`trial=1; Domain=${domain}; Path=/`, from.href, { ignoreError: true });
    return !!(await trial.getCookieString(to.href));
  } catch {
    // A subclass that needs arguments. Withholding a cookie is the safe side.
    return false;
  }
}
