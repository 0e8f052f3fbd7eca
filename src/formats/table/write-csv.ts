import { stringify } from 'csv-stringify/sync';

/** CSV that spreadsheets open as it is meant. Pass users' text through `guardFormula` first. */
export function writeCsv(rows: (string | number | undefined)[][]): string {
  // Where lists are separated by semicolons, a spreadsheet would start a new cell after one.
  const text = stringify(rows, { quoted_match: /[;\t]/ });
  // Without the mark, Excel reads UTF-8 as the local code page.
  return /\P{ASCII}/u.test(text) ? `\ufeff${text}` : text;
}
