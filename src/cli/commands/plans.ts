import { Option, type Command } from 'commander';
import type { PlanSummary, PlanView } from '../../plans/plan.schema.js';
import type { Page } from '../../platform/http/page.js';
import { ApiClient, route } from '../api-client.js';
import { addPlanRequestFlags } from '../planning/request-flags.js';
import { PlansClient } from '../plans/client.js';
import { formatPlanList, formatPlanView, recordLines } from '../plans/format.js';
import { requestPlan, type RequestFlags } from '../plans/request.js';
import { wholeNumber } from '../plans/whole-number.js';

interface Output {
  json?: boolean;
  all?: boolean;
}

interface ListFlags extends Output {
  status?: string;
  site?: string;
  limit: number;
  cursor?: string;
}

const DECISIONS = {
  approve: 'Approve a proposed plan.',
  reject: 'Reject a proposed plan.',
  cancel: 'Cancel a plan, or halt a running one.',
};

/** As for `evenkeel plan`, 3 says that no plan meets the request. */
const EXIT_CODES: Partial<Record<PlanView['status'], number>> = {
  infeasible: 3,
  failed: 1,
  cancelled: 1,
};

const printJson = (value: object) => console.log(JSON.stringify(value, null, 2));

async function printPlan(client: PlansClient, plan: PlanView, output: Output): Promise<void> {
  const moves = plan.moveCount > 0 ? await client.moves(plan.id) : [];
  if (output.json) printJson({ ...plan, moves });
  else console.log(formatPlanView(plan, moves, output));
}

async function request(fleet: string, flags: RequestFlags & Output): Promise<void> {
  const client = new PlansClient();
  const plan = await requestPlan(client, fleet, flags);
  await printPlan(client, plan, flags);
  const badRequest = plan.status === 'failed' && (await client.wasBadRequest(plan.id));
  process.exitCode = badRequest ? 2 : EXIT_CODES[plan.status];
}

async function list(fleet: string | undefined, { json, ...query }: ListFlags): Promise<void> {
  const path = fleet === undefined ? '/v1/plans' : route`/v1/fleets/${fleet}/plans`;
  const page = await new ApiClient().call<Page<PlanSummary>>('GET', path, { query });
  if (json) printJson(page);
  else console.log(formatPlanList(page.items));
  if (page.nextCursor && !json) console.error(`For older plans, add --cursor ${page.nextCursor}`);
}

async function show(id: string, flags: Output): Promise<void> {
  const client = new PlansClient();
  await printPlan(client, await client.plan(id), flags);
}

async function decide(
  action: string,
  id: string,
  { comment, json }: Output & { comment?: string },
) {
  const path = route`/v1/plans/${id}/${action}`;
  const plan = await new ApiClient().call<PlanView>('POST', path, { body: { comment } });
  if (json) printJson(plan);
  else console.log(recordLines(plan).join('\n'));
}

async function rollBack(id: string, { reason, ...output }: Output & { reason: string }) {
  const client = new PlansClient();
  const path = route`/v1/plans/${id}/rollback`;
  const rollback = await client.api.call<PlanView>('POST', path, { body: { reason } });
  await printPlan(client, rollback, output);
}

async function runbook(id: string, query: { format: string }): Promise<void> {
  const response = await new ApiClient().send('GET', route`/v1/plans/${id}/runbook`, { query });
  // As bytes, since decoding would drop the byte-order mark that spreadsheets need.
  process.stdout.write(new Uint8Array(await response.arrayBuffer()));
}

function withPlanOutput(command: Command): Command {
  return command
    .option('--all', 'list every server and every move')
    .option('--json', 'print the plan and its moves as JSON');
}

export function register(program: Command): void {
  const plans = program
    .command('plans')
    .description('Request, review and decide on the plans of a running service.')
    .addHelpText('after', '\nEVENKEEL_URL and EVENKEEL_TOKEN name the service and the user.');
  const onPlan = (name: string, description: string) =>
    plans.command(name).description(description).argument('<plan>', "the plan's id");

  const requesting = plans
    .command('request')
    .description('Request a plan for a fleet, and wait for it.')
    .argument('<fleet>', "the fleet's name");
  addPlanRequestFlags(requesting)
    .optionsGroup('Loads:')
    .option('--window <duration>', 'how far back samples count, such as 24h or 7d')
    .option('--statistic <name>', 'latest, mean, max, profile, or a percentile such as p95')
    .option('--until <time>', 'the end of the window (default: now)')
    .optionsGroup('Options:')
    .option('--comment <text>', 'why the plan is wanted')
    .option('--idempotency-key <key>', 'a repeat with the same key gives the same plan')
    .option('--no-wait', 'return as soon as the plan is queued');
  withPlanOutput(requesting).action(request);

  plans
    .command('list')
    .description('List plans, newest first.')
    .argument('[fleet]', 'only those of this fleet')
    .option('--status <statuses>', 'only these, such as proposed,approved')
    .option('--site <name>', 'only plans that move this site')
    .option('--limit <count>', 'how many to list', wholeNumber(1, 1_000), 20)
    .option('--cursor <cursor>', 'go on after an earlier list')
    .option('--json', 'print the list as JSON')
    .action(list);

  withPlanOutput(onPlan('show', 'Show a plan, its moves and its measured outcome.')).action(show);

  for (const [action, description] of Object.entries(DECISIONS)) {
    onPlan(action, description)
      .option('--comment <text>', 'kept with the decision')
      .option('--json', 'print the plan as JSON')
      .action((id: string, flags: Output) => decide(action, id, flags));
  }

  withPlanOutput(onPlan('rollback', "Propose the plan that undoes a plan's completed moves."))
    .requiredOption('--reason <text>', 'why the moves are to be undone')
    .action(rollBack);

  onPlan('runbook', "Print a plan's runbook.")
    .addOption(
      new Option('--format <format>', 'a document, or a checklist for a spreadsheet')
        .choices(['markdown', 'csv'])
        .default('markdown'),
    )
    .action(runbook);
}
