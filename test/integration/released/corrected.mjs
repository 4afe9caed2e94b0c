/** A path now goes to a custom transport, as SvelteKit's. The tests after the first share its transport, and count on no call. */
const PATH_TO_A_TRANSPORT = [
  "api.base('/relative').get()",
  "api.base('').get()",
  "api.base('api.test:3000/x').get()",
  "api.body('a').get()",
  'api.json({}).head()',
].map((call) => `() => ${call} throws at once and says what was expected`);

/** Each release's tests that held a wrong result. docs/upgrading.md names each correction. */
export const CORRECTED = {
  '0.1.0': [
    ...PATH_TO_A_TRANSPORT,
    'a misspelt redirect mode is not taken for "follow"',
    'formUrl refuses at once what a form cannot hold',
    'on another status the backoff holds',
    '{"proxy":"localhost:1"} is refused by name',
  ],
  '0.2.0': [
    ...PATH_TO_A_TRANSPORT,
    // Calls for which `token` still gives nothing after a refresh are not known to be one user's.
    'users who are named by the context, with a token function share one refresh each, whatever their request IDs',
    `OpenAPI's {"style":"pipeDelimited"}`,
  ],
};

/** Tests of a speed that is no longer promised: a chain of 20,000 builder calls takes quadratic time and memory. */
export const WITHDRAWN = ['a long chain keeps every step'];
