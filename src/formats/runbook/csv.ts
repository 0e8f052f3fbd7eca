import { stringify } from 'csv-stringify/sync';
import { guardFormula } from '../table/cell.js';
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
    ...FIELDS.map((field) => move[field]),
    runbook.waves[move.wave - 1].peakAfter,
    ...STEPS.map(() => ''),
    `Roll back: freeze writes on ${move.to}, sync them to the copy on ${move.from}, switch back and verify.`,
    caution,
  ]);
  // Where lists are separated by semicolons, a spreadsheet would start a new cell after one.
  const text = stringify([headings, ...rows], {
    cast: { string: guardFormula },
    quoted_match: /[;\t]/,
  });
  // Without the mark, Excel reads UTF-8 as the local code page.
  return /\P{ASCII}/u.test(text) ? `\ufeff${text}` : text;
}
