import type { Fleet } from '../solver/contract/fleet.js';
import { parseFleet } from '../solver/fleet/parse-fleet.js';
import { decodeText } from './text/decode.js';
import { parseJson } from './text/json.js';

/** Reads a fleet file, or throws an `InputError` that names the line or the field at fault. */
export function readFleetFile(bytes: Uint8Array): Fleet {
  return parseFleet(parseJson(decodeText(bytes)));
}
