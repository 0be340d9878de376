import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { hashOf, newSecret } from './secrets.js';
import type { TokenEntity } from './token.entity.js';

const KINDS = {
  /** What a browser keeps. */
  session: { prefix: 'dds_', lasts: '30 days' },
  /** What a sign-in link carries. It can be exchanged for a session once. */
  ticket: { prefix: 'ddt_', lasts: '5 minutes' },
};

export const isSession = (secret: string): boolean => secret.startsWith(KINDS.session.prefix);
export const isTicket = (secret: string): boolean => secret.startsWith(KINDS.ticket.prefix);

type Owner = Pick<TokenEntity, 'id' | 'name' | 'role'>;

/** Secrets that stand for a token for a while, and are revoked with it. */
@Injectable()
export class Sessions {
  constructor(private readonly catalog: DataSource) {}

  async create(kind: keyof typeof KINDS, token: number): Promise<string> {
    const secret = newSecret(KINDS[kind].prefix);
    await this.catalog.query(
      `WITH expired AS (DELETE FROM dd_catalog.sessions WHERE expires_at < now())
       INSERT INTO dd_catalog.sessions VALUES ($1, $2, now() + $3::interval)`,
      [hashOf(secret), token, KINDS[kind].lasts],
    );
    return secret;
  }

  find(secret: string): Promise<Owner | undefined> {
    return this.owner('SELECT * FROM dd_catalog.sessions WHERE hash = $1', secret);
  }

  /** Like `find`, but also deletes the session or ticket. */
  take(secret: string): Promise<Owner | undefined> {
    return this.owner('DELETE FROM dd_catalog.sessions WHERE hash = $1 RETURNING *', secret);
  }

  private async owner(session: string, secret: string): Promise<Owner | undefined> {
    const found = await this.catalog.query<Owner[]>(
      `WITH session AS (${session})
       SELECT id, name, role FROM session JOIN dd_catalog.tokens ON id = token_id WHERE expires_at > now()`,
      [hashOf(secret)],
    );
    return found.at(0);
  }
}
