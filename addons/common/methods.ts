/** RFC 9110 section 9.2.1: the methods that ask a server to change nothing. */
export const SAFE_METHODS: readonly string[] = ['GET', 'HEAD', 'OPTIONS', 'TRACE', 'QUERY'];
