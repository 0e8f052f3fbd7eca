import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';

/** No service is registered for these, and Linux hands none of them to a socket unasked. */
const FIRST_PORT = 61_000;
const PORT_COUNT = 65_536 - FIRST_PORT;

let offset = randomInt(PORT_COUNT);

/**
 * A loopback port for a server that starts later, and must get it back after a restart. One that
 * the system picked could go to any other socket in between.
 */
export async function freePort(): Promise<number> {
  for (let tried = 1; ; tried++) {
    const port = FIRST_PORT + (offset++ % PORT_COUNT);
    const probe = createServer().listen(port, '127.0.0.1');
    try {
      await once(probe, 'listening');
      await once(probe.close(), 'close');
      return port;
    } catch (error) {
      if (tried === PORT_COUNT) throw error;
    }
  }
}
