// What the server and its clients agree on.

/** A token for clients that have no refresh of their own. */
export const LASTING_TOKEN = 'lasting';

/** The one right answer for a name. It is long enough to be sent in two halves. */
export const answerFor = (name) => ({ name, filler: `${name};`.repeat(40) });
