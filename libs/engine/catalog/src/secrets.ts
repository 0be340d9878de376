import { createHash, randomBytes } from 'node:crypto';

export const newSecret = (prefix: string): string => prefix + randomBytes(32).toString('base64url');

// A secret has 256 random bits, so a plain hash is as good as a slow one.
export const hashOf = (secret: string): string => createHash('sha256').update(secret).digest('hex');
