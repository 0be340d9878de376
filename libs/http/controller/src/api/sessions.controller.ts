import { Controller, Headers } from '@nestjs/common';
import { isSession, Sessions } from '#engine/catalog';
import type { Output } from '#http/api';
import { Handles } from './handles.js';
import { HttpError } from './http-error.js';
import { bearerOf, CalledBy, type Caller } from './token.guard.js';

/**
 * Only a token or a ticket may create a session. Otherwise a session could renew itself for ever.
 */
function refuseSessions(authorization: string): void {
  if (isSession(bearerOf(authorization)!))
    throw new HttpError(403, 'that takes a token, and not a session');
}

/** Sessions and tickets, which let a browser sign in without storing a token. */
@Controller()
export class SessionsController {
  constructor(private readonly sessions: Sessions) {}

  @Handles('createTicket')
  async ticket(
    @CalledBy() { id }: Caller,
    @Headers('authorization') authorization: string,
  ): Promise<Output<'createTicket'>> {
    refuseSessions(authorization);
    return { ticket: await this.sessions.create('ticket', id) };
  }

  @Handles('signIn')
  async signIn(
    @CalledBy() { id }: Caller,
    @Headers('authorization') authorization: string,
  ): Promise<Output<'signIn'>> {
    refuseSessions(authorization);
    return { session: await this.sessions.create('session', id) };
  }

  @Handles('getSession')
  get(@CalledBy() { name, role }: Caller): Output<'getSession'> {
    return { name, role };
  }

  @Handles('signOut')
  async signOut(@Headers('authorization') authorization: string): Promise<Output<'signOut'>> {
    await this.sessions.take(bearerOf(authorization)!);
    return { ok: true };
  }
}
