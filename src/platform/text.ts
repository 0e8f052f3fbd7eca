import { z } from 'zod';

/** Free text that PostgreSQL can store as it is. */
export function textSchema(maxLength: number) {
  return z
    .string()
    .max(maxLength)
    .refine((text) => !/[\0\p{Cs}]/u.test(text), 'must not hold NUL or half of a surrogate pair');
}

export const commentSchema = textSchema(4_000);

export const timeSchema = z.iso.datetime({ offset: true });
