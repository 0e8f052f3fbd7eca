import { Option, type Command } from 'commander';
import type { Change, ImportResult } from '../../fleets/import/import.schema.js';
import { MAX_FILE_BYTES, type InventoryOptions } from '../../formats/read-options.js';
import { ApiClient, ApiError, route } from '../api-client.js';
import { addInventoryOptions, readWhole } from '../files.js';
import { printWarnings } from '../loads/report.js';

const CHANGES_PRINTED = 30;

interface Flags extends InventoryOptions {
  dryRun?: boolean;
  prune?: boolean;
  create?: boolean;
  json?: boolean;
}

function isMissing(error: unknown): error is ApiError {
  return error instanceof ApiError && error.status === 404;
}

async function createIfMissing(client: ApiClient, name: string): Promise<void> {
  await client.send('GET', route`/v1/fleets/${name}`).catch((error: unknown) => {
    if (!isMissing(error)) throw error;
    return client.send('POST', '/v1/fleets', { body: { name } });
  });
}

/** All files go in one request, so that they are imported together or not at all. */
async function formOf(paths: string[]) {
  const form = new FormData();
  for (const path of paths) {
    const { name, bytes } = await readWhole(path, MAX_FILE_BYTES);
    form.append('file', new Blob([bytes]), name);
  }
  const encoded = new Response(form);
  const headers = { 'content-type': encoded.headers.get('content-type') ?? '' };
  return { headers, body: new Uint8Array(await encoded.arrayBuffer()) };
}

function describeChange({ kind, name, action, before, after }: Change): string {
  const show = (value: unknown) => (value === null ? 'none' : JSON.stringify(value));
  const fields = action === 'added' || action === 'removed' ? [] : Object.keys(after);
  const details = fields.map((field) => `${field} ${show(before[field])} → ${show(after[field])}`);
  return `  ${action.padEnd(7)} ${kind} ${name}${details.length > 0 ? `: ${details.join(', ')}` : ''}`;
}

function printResult({ dryRun, servers, sites, changes, warnings }: ImportResult): void {
  const summary = (counts: Record<string, number>) =>
    Object.entries(counts)
      .filter(([, count]) => count > 0)
      .map(([action, count]) => `${count} ${action}`)
      .join(', ') || 'none';
  for (const change of changes.slice(0, CHANGES_PRINTED)) console.log(describeChange(change));
  if (changes.length > CHANGES_PRINTED) console.log('  … and more, which --json lists');
  console.log(`Servers: ${summary(servers)}. Sites: ${summary(sites)}.`);
  printWarnings(warnings);
  if (dryRun) console.log('This was a dry run. Nothing was changed.');
}

async function run(
  fleet: string,
  paths: string[],
  { create, json, ...query }: Flags,
): Promise<void> {
  const client = new ApiClient();
  const form = await formOf(paths);
  if (create) await createIfMissing(client, fleet);
  const result = await client
    .call<ImportResult>('POST', route`/v1/fleets/${fleet}/import`, { ...form, query })
    .catch((error: unknown) => {
      if (!isMissing(error)) throw error;
      throw new ApiError(error.status, `${error.message} An admin can add it with --create.`);
    });
  if (json) console.log(JSON.stringify(result, null, 2));
  else printResult(result);
}

export function register(program: Command): void {
  const command = program
    .command('import')
    .description("Add and update a fleet's servers and sites from files.")
    .argument('<fleet>', "the fleet's name")
    .argument('<files...>', 'CSV, xlsx, a fleet file or a WHM account list; - is standard input')
    .option('--dry-run', 'show what would change, and change nothing')
    .option('--prune', 'remove what the files no longer list')
    .addOption(
      new Option('--create', 'create the fleet if it is missing (admins only)').conflicts('dryRun'),
    )
    .option('--json', 'print the result as JSON');
  addInventoryOptions(command).action(run);
}
