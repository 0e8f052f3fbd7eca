import { Option, type Command } from 'commander';
import { ApiClient, route } from '../api-client.js';

async function run(fleet: string, query: { format: string }): Promise<void> {
  const response = await new ApiClient().send('GET', route`/v1/fleets/${fleet}/export`, { query });
  if (query.format === 'json') console.log(JSON.stringify(await response.json(), null, 2));
  // As bytes, since decoding would drop the byte-order mark.
  else process.stdout.write(new Uint8Array(await response.arrayBuffer()));
}

export function register(program: Command): void {
  program
    .command('export')
    .description("Print a fleet's servers and sites, in a form that imports back unchanged.")
    .argument('<fleet>', "the fleet's name")
    .addOption(
      new Option('--format <format>', 'the fleet file, or one sheet')
        .choices(['json', 'csv'])
        .default('json'),
    )
    .action(run);
}
