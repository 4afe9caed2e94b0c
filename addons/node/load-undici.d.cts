import type * as Undici from 'undici';

/** Before version 7, there is only the `version`. */
export interface UndiciParts extends Pick<typeof Undici, 'Client'> {
  version: string;
}

/** Loads the optional peer, or throws an error that says how to install it. */
export function loadUndici(): UndiciParts;
