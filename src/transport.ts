/** What a transport is given: options for `fetch`, with the headers as a record. */
export type TransportInit = RequestInit & {
  method: string;
  headers: Record<string, string>;
  /** Set if someone listens to the upload's progress. A transport that can count the bytes calls it. */
  onUploadProgress?: (sent: number, total: number) => void;
};

/** What a transport may tell addons about itself, as properties of its function. */
export interface TransportTraits {
  /**
   * Names the credentials that the transport adds, such as a client certificate, or is `''` if it adds none.
   * Without this, `cache()` shares its responses with no other transport and no other process.
   */
  identity?: string | undefined;
  /** Promises that the transport sends the body as it gets it: it neither compresses it nor hands it to `fetch`. */
  sendsAsIs?: boolean;
  /** Says that it can send a GET with a body, which `fetch` cannot. */
  sendsGetBody?: boolean;
  /** Whether it gives a redirect as it is under `redirect: 'manual'`. By default, whether the runtime's `fetch` does. */
  showsRedirects?: boolean;
  /** Headers that may follow a redirect to another origin, besides the safe ones. */
  keepHeaders?: readonly string[];
  /** Is asked after a failure, and throws if the request itself was at fault. That error is then not retried. */
  validate?: (url: string, init: RequestInit) => void;
}

/** Anything shaped like `fetch`. */
export type Transport = ((url: string, init: TransportInit) => Promise<Response>) & TransportTraits;
