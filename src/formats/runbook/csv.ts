import { guardFormula } from '../table/cell.js';
import { writeCsv } from '../table/write-csv.js';
import { cautionOf, STEPS, type Runbook } from './runbook.js';

const FIELDS = ['number', 'wave', 'site', 'from', 'to', 'cost', 'status', 'reason'] as const;

/** A checklist: a row per move, with an empty cell to tick for each step. */
export function writeRunbookCsv(runbook: Runbook): string {
  const caution = cautionOf(runbook);
  const headings = [
    ...FIELDS,
    'peakAfterWave',
    ...STEPS.map(({ name }) => name),
    'wayBack',
    'caution',
  ];
  const rows = runbook.moves.map((move) => [
    ...FIELDS.map((field) => guardFormula(String(move[field]))),
    Number(runbook.waves[move.wave - 1].peakAfter.toPrecision(4)),
    ...STEPS.map(() => ''),
    `Roll back: freeze writes on ${move.to}, sync them to the copy on ${move.from}, switch back and verify.`,
    caution,
  ]);
  return writeCsv([headings, ...rows]);
}
