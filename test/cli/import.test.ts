import { uniqueName } from '../support/api.js';
import { clientEnv, launchEvenkeel } from '../support/processes.js';
import { useSharedStack } from '../support/shared-stack.js';

const stack = useSharedStack();

test.each([
  ['a bad file', 'lots', [], 2, /row 2, column load/],
  ['a dry run', '1', ['--dry-run'], 0, /Sites: 1 added[^]*dry run/],
])('--create with %s leaves no fleet behind', async (_, load, flags, code, said) => {
  const name = uniqueName('fleet');
  const env = clientEnv(stack.admin);
  const command = launchEvenkeel(['import', name, '-', '--create', ...flags], env);
  command.child.stdin.end(`site,server,load\nshop.example,web-01,${load}\n`);

  expect(await command.ended).toBe(code);
  expect(command.stdout + command.stderr).toMatch(said);
  expect((await stack.admin.call('GET', `/v1/fleets/${name}`)).status).toBe(404);
});
