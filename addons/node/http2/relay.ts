import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';

/**
 * A plain stream in front of a socket. Given the socket itself, Node's HTTP/2 takes over its handle, and
 * when a write to a dead peer fails there, it stops reading and tells nobody: its streams never end.
 */
export function relayOf(socket: Socket): Duplex {
  const relay = new Duplex({
    read: () => void socket.resume(),
    // A write that fails closes the socket, and the session learns of it after the data that came before.
    writev(chunks, done) {
      socket.cork();
      for (const { chunk } of chunks.slice(0, -1)) socket.write(chunk as Buffer);
      socket.write(chunks.at(-1)!.chunk as Buffer, () => done());
      socket.uncork();
    },
    // At once: the session may yet write, and if a shutdown is pending then, an assertion in Node ends the process.
    final(done) {
      socket.end();
      done();
    },
    destroy(error, done) {
      socket.destroy();
      done(error);
    },
  });
  const end = (): unknown => relay.push(null);
  socket.on('data', (chunk) => relay.push(chunk) || socket.pause());
  socket.on('end', end).on('close', end);
  if (socket.destroyed) end();
  return relay;
}
