/**
 * What `hawser/core` leaves to the careful parts, and the tests of it, by a part of their names.
 * docs/core.md lists the same for users.
 */
export const CORE_LACKS = {
  'a limit on an error body, and the part of it that arrived': [
    'an endless error body',
    'a stalled error body',
    'reading a 500 neither clones nor tees',
    'an HTTPError carries a cut body as data',
    'attemptTimeout cuts an error body that stalls',
    "gives its reason before the end of an error's body",
  ],
  'the template of a URL': ['is a resend, and has no template', 'keeps the template'],
  'completing a URL': [
    'a relative base works where there is a location',
    'a URL that middleware sets',
    'on a page the token goes to its own origin alone',
  ],
  'body factories and Node streams': [
    'a stream is sent as often as is safe',
    'under body factories',
    'a stream is never sent a second time',
    'a command has test -r body-1',
    "a factory's stream that fails",
    'covers a body factory',
    'files that a factory opened',
  ],
  'more readers and settings': [
    '.jsonWithResponse()',
    'serves several readers',
    'each reader gives its kind of value',
    'formData reads a form',
    'cut off under .arrayBuffer()',
    'every step gives a new client',
  ],
  'nested and very large queries': ['qs reads any nested value', 'two large queries merge'],
  'clean-up beyond that of fetch': [
    'that comes after the deadline is cancelled',
    'a shared signal gives no warning',
    'under any stock addon',
    'the listener goes when raw responses are collected',
    'an abort interrupts beforeError',
  ],
  'mending or explaining a mistake': [
    'a form keeps its boundary when middleware labels it',
    'of several content types the last valid one counts',
    'repeated cookie pairs',
    'that fetch refuses is a TypeError',
    'and points to .base()',
    'an async hook is refused',
    'the transport gets only what the user set',
  ],
};
