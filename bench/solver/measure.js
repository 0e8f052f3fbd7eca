import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const thisFile = fileURLToPath(import.meta.url);

/**
 * Solves a fleet file in a new process, as the command line does, so that no figure profits from
 * warm code and the memory is that of one solve. A refused request gives `{ refusal }`.
 */
export async function measure(file, request, job = 'plan') {
  const task = JSON.stringify({ file, request, job });
  const { stdout } = await promisify(execFile)(process.execPath, [thisFile, task]);
  return JSON.parse(stdout);
}

async function solve({ file, request, job }) {
  const solver = await import('../../dist/solver/index.js');
  try {
    const fleet = JSON.parse(readFileSync(file, 'utf8').replace(/^\ufeff/, ''));
    const { moves, waves, ...result } = await solver[job](fleet, request);
    return {
      ...result,
      servers: undefined,
      moveCount: moves?.length,
      waveCount: waves?.length,
      totalSeconds: process.uptime(),
      megabytes: process.resourceUsage().maxRSS / 1024,
    };
  } catch (error) {
    if (error instanceof solver.InputError || error instanceof solver.InfeasibleError) {
      return { refusal: error.message };
    }
    throw error;
  }
}

if (process.argv[1] === thisFile) {
  console.log(JSON.stringify(await solve(JSON.parse(process.argv[2]))));
}
