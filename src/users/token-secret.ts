import { createHash, randomBytes } from 'node:crypto';

export function generateToken(): string {
  return `ek_${randomBytes(32).toString('base64url')}`;
}

export function looksGenerated(token: string): boolean {
  return /^ek_[\w-]{43}$/.test(token);
}

/** Tokens are 256 random bits, so a slow, salted hash would add nothing. */
export function hashToken(token: string): string {
  return createHash('sha256').update(token).digest('hex');
}
