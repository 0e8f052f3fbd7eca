/** A date cell holds the wall-clock time that the workbook shows, in the fields of UTC. */
export type Cell = string | number | boolean | Date | null | undefined;

const READ_AS_FORMULA = /^['=+\-@\t\r＝＋－＠]/;

export function isEmpty(cell: Cell): cell is '' | null | undefined {
  return cell === '' || cell === null || cell === undefined;
}

/** Puts an apostrophe before text that a spreadsheet would run as a formula. */
export function guardFormula(text: string): string {
  return READ_AS_FORMULA.test(text) ? `'${text}` : text;
}

/** The cell as text, without the apostrophe of `guardFormula`. */
export function textOf(cell: Cell): string {
  if (cell instanceof Date) return cell.toJSON().slice(0, 10);
  const text = String(cell ?? '');
  return text.startsWith("'") && READ_AS_FORMULA.test(text.slice(1)) ? text.slice(1) : text;
}
