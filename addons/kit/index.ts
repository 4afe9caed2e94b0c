// `hawser/kit`: what an addon needs besides the types and errors of `hawser`.

// Signals and lifetimes
export { followRequest, Lifetime } from '../../src/lifetime.js';
export { abortable, onAbort } from '../../src/signals.js';
export { fork } from './fork.js';
export { isAbort, wait } from './signals.js';
export { whenOver } from './when-over.js';

// Requests
export { isStream } from '../../src/request/body-kinds.js';
export { copyRequest } from '../../src/request/request.js';
export { describeUrl, originOf } from '../../src/request/url.js';
export { isOwnOrigin, mayResend } from './credentials.js';
export { exactBody } from './exact-body.js';

// Responses
export { readBytes } from '../../src/response/read.js';
export { discard, headerOf, withBody } from '../../src/response/response.js';
export { holding, isResponse } from './responses.js';
export { validate } from './schemas.js';

// Retries
export { stop } from '../../src/addon.js';
export { ForceRetryError, isForceRetryError } from './force-retry.js';
