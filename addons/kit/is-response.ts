/** Tells a response from a request, or from data with a `status`, in any realm. */
export const isResponse = (value: unknown): value is Response =>
  typeof (value as Partial<Response> | undefined)?.status === 'number' &&
  typeof (value as Partial<Response>).headers?.get === 'function';
