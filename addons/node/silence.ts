import { ProtocolFailure } from '../../src/host/failures.js';

/** The failure of a request whose server has gone silent, with the code that undici gives it. */
export const silenceFailure = (hasAnswer: boolean): ProtocolFailure =>
  new ProtocolFailure(
    `UND_ERR_${hasAnswer ? 'BODY' : 'HEADERS'}_TIMEOUT`,
    'The server has gone silent',
  );
