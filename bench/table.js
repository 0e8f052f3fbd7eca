/**
 * Prints the head of a Markdown table, and returns a function that prints one row of it. The first
 * column is text and the others are figures. Rows appear as they are measured.
 */
export function startTable(titles, firstWidth = 18) {
  const widths = titles.map(({ length }, column) => Math.max(length, column ? 9 : firstWidth));
  const printRow = (cells) => {
    const padded = widths.map((width, column) => {
      const text = String(cells[column] ?? '');
      return column > 0 ? text.padStart(width) : text.padEnd(width);
    });
    console.log(`| ${padded.join(' | ')} |`);
  };
  printRow(titles);
  printRow(widths.map((width, column) => '-'.repeat(width - 1) + (column > 0 ? ':' : '-')));
  return printRow;
}

export const percent = (fraction) => `${(100 * fraction).toFixed(2)}%`.replace('-0.00', '0.00');
export const seconds = (value) => `${value.toFixed(2)} s`;
export const megabytes = (value) => `${Math.round(value)} MB`;
export const count = (value) => value.toLocaleString('en');
