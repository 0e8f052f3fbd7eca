import pg from 'pg';

const LEASE_LOCK = 0x65766b6c;

/**
 * Each process that uses the embedded database holds a shared lock in it, which ends with the
 * process, however that ends. The watchdog stops the server once it gets the lock for itself.
 * Returns the connection that holds the lock, or says why there is none.
 */
export async function takeLease(
  connectionString: string,
  mode: 'shared' | 'exclusive',
): Promise<pg.Client | 'taken' | 'unreachable'> {
  const client = new pg.Client({ connectionString, connectionTimeoutMillis: 5_000 });
  // Holders watch for 'end', which follows every error.
  client.on('error', () => undefined);
  const tryLock = mode === 'shared' ? 'pg_try_advisory_lock_shared' : 'pg_try_advisory_lock';
  try {
    await client.connect();
    const { rows } = await client.query<{ held: boolean }>(`SELECT ${tryLock}($1) AS held`, [
      LEASE_LOCK,
    ]);
    if (rows[0].held) return client;
    await client.end();
    return 'taken';
  } catch {
    await client.end();
    return 'unreachable';
  }
}

/** Ends a lease, and says whether others remain. */
export async function releaseLease(client: pg.Client): Promise<boolean> {
  try {
    const others = await client.query(
      `SELECT FROM pg_locks WHERE locktype = 'advisory' AND objid = $1 AND mode = 'ShareLock'
         AND pid <> pg_backend_pid()`,
      [LEASE_LOCK],
    );
    return others.rows.length > 0;
  } catch {
    return false;
  } finally {
    await client.end();
  }
}
