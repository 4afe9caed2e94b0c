/** The release's tests that held a wrong result. docs/upgrading.md names each correction. */
export const CORRECTED = [
  'a misspelt redirect mode is not taken for "follow"',
  'formUrl refuses at once what a form cannot hold',
  'on another status the backoff holds',
  '{"proxy":"localhost:1"} is refused by name',
];
