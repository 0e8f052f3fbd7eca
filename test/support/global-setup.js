import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startEmbeddedPostgres } from '../../dist/platform/embedded/embedded-postgres.js';

/** One PostgreSQL serves the whole run. Each stack makes a database of its own in it. */
export default async function startPostgres() {
  const dataDir = mkdtempSync(join(tmpdir(), 'evenkeel-test-'));
  const { url, stop } = await startEmbeddedPostgres(dataDir);
  process.env.TEST_POSTGRES_URL = url;
  globalThis.stopPostgres = async () => {
    await stop();
    rmSync(dataDir, { recursive: true, force: true });
  };
}
