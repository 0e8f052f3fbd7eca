import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

/** Starts a receiver on loopback. It gives these answers in turn, and then 204s. */
export async function startReceiver(...answers) {
  const requests = [];
  const server = createServer(async (request, response) => {
    requests.push({ path: request.url, headers: request.headers, body: await text(request) });
    const { status = 204, headers, hangs } = answers.shift() ?? {};
    if (!hangs) response.writeHead(status, headers).end();
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  const { port } = server.address();
  const stop = () => server.close().closeAllConnections();
  return { url: `http://127.0.0.1:${port}/secret-path`, port, requests, stop };
}
