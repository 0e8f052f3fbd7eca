import { InputError } from '../../solver/contract/errors.js';
import { lineAt } from './decode.js';
import { printable } from './quote.js';

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Parses JSON, or throws an `InputError` with the line or the excerpt at fault. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    if (text.trim() === '') throw new InputError('The file is empty.');
    const [, cause = error.message, position = ''] =
      /^(.*?)(?: in JSON)? at position (\d+)/.exec(error.message) ?? [];
    const path = position === '' ? '' : `line ${lineAt(text, Number(position))}`;
    const excerpt = printable(cause.replace(/ is not valid JSON$/, '').replace(/\s+/g, ' '));
    throw new InputError([{ path, message: `not valid JSON: ${excerpt}` }]);
  }
}
