/** What a transport is given: options for `fetch`, with the headers as a record. */
export type TransportInit = RequestInit & { method: string; headers: Record<string, string> };

/** Anything shaped like `fetch`. */
export type Transport = (url: string, init: TransportInit) => Promise<Response>;
