import type * as Undici from 'undici';

/** Loads the optional peer, or throws an error that says how to install it. */
export function loadUndici(): typeof Undici;
