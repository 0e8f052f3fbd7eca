import { ACTIVE } from '../../plans/lifecycle.js';
import type { MoveView } from '../../plans/moves/move.schema.js';
import type { PlanView } from '../../plans/plan.schema.js';
import { PlansClient } from '../plans/client.js';
import { statusLine } from '../plans/format.js';
import { MoveRunner } from './move-runner.js';
import { Script } from './script.js';
import { describeMove, requireFindings, type Findings } from './unknown-moves.js';
import { describeWave, WaveRunner, wavesLeft } from './wave-runner.js';

export interface RunFlags extends Partial<Findings> {
  exec: string;
  concurrency?: number;
  waves?: number;
  timeout?: number;
  patience: number;
  dryRun?: boolean;
}

const say = (line: string) => console.log(`${new Date().toISOString().slice(11, 19)}Z ${line}`);

/** The first signal lets the running scripts finish, the second ends them, the third leaves. */
function stopOnSignals(waves: WaveRunner, script: Script): void {
  const steps = [
    () => {
      waves.stop('Interrupted. Run this again to go on.');
      say(
        'Beginning no more moves, and waiting for the running ones. Interrupt again to end them.',
      );
    },
    () => {
      script.endAll();
      say('Ending the scripts. Interrupt again to leave without recording them.');
    },
  ];
  const next = () => (steps.shift() ?? (() => process.exit(1)))();
  process.on('SIGINT', next).on('SIGTERM', next);
  // A closed terminal can send this twice, and fails each write: neither may cut a move short.
  process.on('SIGHUP', () => waves.stop('The terminal was closed.'));
  for (const stream of [process.stdout, process.stderr]) {
    stream.removeAllListeners('error').on('error', () => undefined);
  }
}

function preview(plan: PlanView, waves: MoveView[][], script: Script): void {
  console.log(`${statusLine(plan)} This would run ${script.program} for:`);
  for (const wave of waves) {
    console.log([describeWave(plan, wave), ...wave.map(describeMove)].join('\n  '));
  }
}

function requireRunnable(plan: PlanView): void {
  if (ACTIVE.includes(plan.status) || plan.status === 'completed') return;
  throw new Error(`${statusLine(plan)} Only an approved plan can be run.`);
}

export async function runPlan(id: string, args: string[], flags: RunFlags): Promise<void> {
  const { retry = [], markDone = [], concurrency = Infinity } = flags;
  const script = new Script(flags.exec, args, flags.timeout);
  const client = new PlansClient(flags.patience);
  const plan = await client.plan(id);
  // A halted plan begins nothing, but must learn how its moves ended before it is rolled back.
  if (!flags.dryRun && plan.status !== 'halted') requireRunnable(plan);
  const found = await client.moves(id);
  if (flags.dryRun) {
    preview(plan, wavesLeft(found).slice(0, flags.waves), script);
    return;
  }
  await requireFindings(found, { retry, markDone }, (move) => client.hasArrived(plan, move));

  const runner = new MoveRunner(client, plan, script, say);
  const moves: MoveView[] = [];
  for (const move of found) moves.push(await runner.settle(move, { retry, markDone }));
  requireRunnable(plan);

  const waves = new WaveRunner(client, plan, runner, concurrency);
  stopOnSignals(waves, script);
  for (const wave of wavesLeft(moves).slice(0, flags.waves)) {
    say(describeWave(plan, wave));
    await waves.run(wave);
    if (waves.isStopped) throw new Error(waves.problems.join('\n'));
  }

  const after = await client.plan(id);
  say(`${statusLine(after)} ${after.moveCounts.completed} of ${after.moveCount} moves are done.`);
  if (after.status === 'halted') process.exitCode = 1;
}
