/** RFC 9110 section 13.1: the headers that make a request conditional. */
export const CONDITIONS: readonly string[] = [
  'if-match',
  'if-modified-since',
  'if-none-match',
  'if-range',
  'if-unmodified-since',
];
