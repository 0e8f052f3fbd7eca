import { fileURLToPath } from 'node:url';
import fastifyStatic from '@fastify/static';
import type { FastifyInstance } from 'fastify';

const BUILT = fileURLToPath(new URL('../web/', import.meta.url));

/** The console routes these in the browser. Any other path stays the API's, with its 404. */
const PAGES = ['/', '/fleets/*', '/new-fleet', '/plans/*', '/settings/*'];

const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

/** Its own scope keeps the policy off /docs, whose page has inline styles. */
export async function serveConsole(fastify: FastifyInstance): Promise<void> {
  await fastify.register(async (scope) => {
    scope.addHook('onRequest', (_request, reply, done) => {
      void reply
        .header('content-security-policy', CONTENT_SECURITY_POLICY)
        .header('referrer-policy', 'no-referrer');
      done();
    });

    // An asset's name holds a hash of its content, so only the page that names them can go stale.
    await scope.register(fastifyStatic, {
      root: `${BUILT}assets`,
      prefix: '/assets/',
      index: false,
      preCompressed: true,
      immutable: true,
      maxAge: '1y',
    });
    for (const page of PAGES) {
      scope.get(page, (_request, reply) =>
        reply
          .header('cache-control', 'no-cache')
          .sendFile('index.html', BUILT, { cacheControl: false }),
      );
    }
  });
}
