/** The last piece of work in each line, within this process. */
const lines = new Map<string, Promise<unknown>>();

/**
 * Runs `work` once all earlier work of the same line has ended. Transactions that want one lock
 * wait here: behind a long one, they would otherwise hold all of the pool's connections.
 */
export async function inLine<Result>(line: string, work: () => Promise<Result>): Promise<Result> {
  const turn = lines.get(line)?.then(work, work) ?? work();
  lines.set(line, turn);
  try {
    return await turn;
  } finally {
    if (lines.get(line) === turn) lines.delete(line);
  }
}
