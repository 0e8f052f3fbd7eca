// Installs Evenkeel outside the checkout, from a tarball and from the last commit as a git URL,
// and checks that the library, `evenkeel plan` and `evenkeel serve` work from there.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { root } from './tools.js';

const TOKEN = 'token-for-the-package-check';
const FLEET = {
  servers: [{ name: 'a' }, { name: 'b' }],
  sites: ['x', 'y'].map((name) => ({ name, server: 'a', load: 1 })),
};

// Under `npm run`, these would point the inner npm back at the checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) =>
      !/^(npm_(package|lifecycle|config_(local_)?prefix)|DATABASE_URL|REDIS_URL)/.test(name),
  ),
);
const output = (program, args, cwd) =>
  execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });

async function checkServe(evenkeel, folder) {
  const settings = {
    PORT: '0',
    EVENKEEL_DATA_DIR: join(folder, 'data'),
    EVENKEEL_ADMIN_TOKEN: TOKEN,
  };
  const service = spawn(evenkeel, ['serve', '--demo'], {
    cwd: folder,
    env: { ...env, ...settings },
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: 120_000,
  });
  const ended = once(service, 'exit');
  try {
    let printed = '';
    for await (const chunk of service.stdout.iterator({ destroyOnReturn: false })) {
      if (/\/approve/.test((printed += chunk))) break;
    }
    const approve = new URL(/http\S+\/approve/.exec(printed)[0]);
    const answer = await fetch(approve, {
      method: 'POST',
      headers: { authorization: `Bearer ${TOKEN}` },
    });
    assert.equal((await answer.json()).status, 'approved');
    for (const page of ['/', '/docs'])
      assert.match(await (await fetch(new URL(page, approve))).text(), /<html/);
  } finally {
    service.kill();
  }
  assert.deepEqual(await ended, [0, null]);
}

async function check(label, source, folder) {
  mkdirSync(folder);
  const quietly = ['--no-audit', '--no-fund', '--loglevel=error'];
  output(
    'npm',
    ['install', '--global', '--prefix', folder, '--install-links', ...quietly, source],
    folder,
  );
  const evenkeel = join(folder, 'bin', 'evenkeel');

  writeFileSync(join(folder, 'fleet.json'), JSON.stringify(FLEET));
  for (const algorithm of ['auto', 'exact']) {
    const plan = output(
      evenkeel,
      ['plan', 'fleet.json', '--budget', '1', '--algorithm', algorithm, '--json'],
      folder,
    );
    assert.equal(JSON.parse(plan).peakAfter, 1);
  }
  const program = `import { peakOf } from 'evenkeel'; console.log(peakOf(${JSON.stringify(FLEET)}))`;
  assert.equal(
    Number(
      output(process.execPath, ['--input-type=module', '--eval', program], join(folder, 'lib')),
    ),
    2,
  );
  await checkServe(evenkeel, folder);
  console.log(`Installed from ${label}: the library, plan and serve work.`);
}

const scratch = mkdtempSync(join(tmpdir(), 'evenkeel-package-'));
// Under root, PostgreSQL runs as another user, who must be able to get in.
chmodSync(scratch, 0o755);
try {
  const tarball = output('npm', ['pack', '--silent', '--pack-destination', scratch], root).trim();
  await check('a tarball', join(scratch, tarball), join(scratch, 'tarball'));
  await check('git', `git+${pathToFileURL(root)}`, join(scratch, 'git'));
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
