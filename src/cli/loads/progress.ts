import { stat } from 'node:fs/promises';
import { Presets, SingleBar } from 'cli-progress';
import { chunksOf } from '../files.js';

const MEGABYTE = 1024 * 1024;

/** Runs `read` on a file's chunks, with a progress bar if standard error is a terminal. */
export async function withProgress<Result>(
  path: string,
  read: (chunks: AsyncIterable<Buffer>) => Promise<Result>,
): Promise<Result> {
  // A pipe has no size, and a missing file is reported when it is read.
  const size = await stat(path).then(
    (file) => file.size,
    () => 0,
  );
  const format =
    size > 0 ? '{bar} {percentage}% of {size} MB, {eta_formatted} left' : '{read} MB read';
  const bar = new SingleBar(
    { format, clearOnComplete: true, linewrap: true },
    Presets.shades_classic,
  );
  async function* chunks() {
    let bytes = 0;
    for await (const chunk of chunksOf(path)) {
      bytes += chunk.length;
      bar.update(bytes, { read: Math.round(bytes / MEGABYTE) });
      yield chunk;
    }
  }
  bar.start(size || Infinity, 0, { size: Math.ceil(size / MEGABYTE), read: 0 });
  try {
    return await read(chunks());
  } finally {
    bar.stop();
  }
}
