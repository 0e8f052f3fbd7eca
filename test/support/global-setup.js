import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startEmbeddedPostgres } from '../../dist/platform/embedded/embedded-postgres.js';

function stopSharedServices(folder) {
  for (const record of readdirSync(folder).filter((name) => /^service-\d+\.json$/.test(name))) {
    const { pid, log } = JSON.parse(readFileSync(join(folder, record), 'utf8'));
    try {
      process.kill(pid, 'SIGKILL');
    } catch {
      console.error(`A shared service ended early:\n${readFileSync(log, 'utf8').slice(-4_000)}`);
    }
  }
}

/** One PostgreSQL serves the whole run. Each stack makes a database of its own in it. */
export default async function startPostgres() {
  const folder = mkdtempSync(join(tmpdir(), 'evenkeel-test-'));
  const { url, stop } = await startEmbeddedPostgres(folder);
  Object.assign(process.env, { TEST_POSTGRES_URL: url, TEST_FOLDER: folder });
  globalThis.stopPostgres = async () => {
    stopSharedServices(folder);
    await stop();
    rmSync(folder, { recursive: true, force: true });
  };
}
