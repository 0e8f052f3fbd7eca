/**
 * PostgreSQL's binary form of a `float8[]`, which both sides handle several times faster than text:
 * a header, then each element after its length.
 */
const FLOAT8_TYPE = 701;
const HEADER_BYTES = 20;
const LENGTH_BYTES = 4;
const FLOAT_BYTES = 8;
const ELEMENT_BYTES = LENGTH_BYTES + FLOAT_BYTES;

/** One array of the elements of all these lists. */
export function encodeFloats(lists: ArrayLike<number>[]): Buffer {
  const count = lists.reduce((sum, { length }) => sum + length, 0);
  const view = new DataView(new ArrayBuffer(HEADER_BYTES + count * ELEMENT_BYTES));
  // Dimensions, whether there are nulls, the type, the length and the first index.
  [1, 0, FLOAT8_TYPE, count, 1].forEach((field, index) => view.setInt32(4 * index, field));
  let offset = HEADER_BYTES;
  for (const list of lists) {
    for (let index = 0; index < list.length; index++, offset += ELEMENT_BYTES) {
      view.setInt32(offset, FLOAT_BYTES);
      view.setFloat64(offset + LENGTH_BYTES, list[index]);
    }
  }
  return Buffer.from(view.buffer);
}

/** Reused, since a buffer for each small array takes longer than to read it. */
const scratch = Buffer.alloc(64 * 1024);
const scratchView = new DataView(scratch.buffer, scratch.byteOffset + HEADER_BYTES + LENGTH_BYTES);

/** @param base64 Of an array of up to 5,000 elements without nulls. */
export function decodeFloats(base64: string, into: Float64Array, start: number): void {
  const count = (scratch.write(base64, 'base64') - HEADER_BYTES) / ELEMENT_BYTES;
  for (let index = 0; index < count; index++)
    into[start + index] = scratchView.getFloat64(index * ELEMENT_BYTES);
}
