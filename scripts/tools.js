// Shared by the npm scripts. It runs before anything is installed, so it imports only from Node.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** Runs a program in the checkout, and ends this process if it fails. */
export function run(program, args, env = {}) {
  // Standard output is left to the caller: `npm pack --json` prints its result there.
  const { status, error } = spawnSync(program, args, {
    cwd: root,
    stdio: ['ignore', 2, 2],
    env: { ...process.env, CHECKPOINT_DISABLE: '1', ...env },
  });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

/** Runs a program of an installed package. */
export function runTool(path, args, env) {
  run(process.execPath, [join(root, 'node_modules', path), ...args], env);
}

function filesUnder(path) {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesUnder(join(path, name)));
}

/** Runs `work` unless the stamp shows that it has run on these very inputs. */
export async function unlessFresh(stamp, inputs, work) {
  const digest = () => {
    const hash = createHash('sha256');
    for (const file of inputs.flatMap((input) => filesUnder(join(root, input)))) {
      hash.update(file.slice(root.length)).update(readFileSync(file));
    }
    return hash.digest('hex');
  };
  const path = join(root, stamp);
  if (existsSync(path) && readFileSync(path, 'utf8') === digest()) return;
  await work();
  writeFileSync(path, digest());
}
