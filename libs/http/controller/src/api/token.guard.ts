import { promisify } from 'node:util';
import {
  createParamDecorator,
  Injectable,
  type CanActivate,
  type ExecutionContext,
} from '@nestjs/common';
import express, { type Request, type Response } from 'express';
import { isSession, isTicket, Sessions, Tokens, type TokenEntity } from '#engine/catalog';
import { ROLES, ROUTES, type Route } from '#http/api';
import { routeOf } from './handles.js';
import { HttpError } from './http-error.js';

/** Enough for the list of a bundle's half a million files. */
const readJson = promisify(express.json({ limit: '100mb' }));

export type Caller = Pick<TokenEntity, 'id' | 'name' | 'role'>;

/** The token that a request came with. */
export const CalledBy = createParamDecorator(
  (_: unknown, context: ExecutionContext) =>
    context.switchToHttp().getResponse<Response>().locals.caller as Caller,
);

export const bearerOf = (authorization = ''): string | undefined =>
  /^Bearer (\S+)$/i.exec(authorization)?.[1];

/**
 * Admits only tokens with the route's role or a higher one. The body is parsed after that check, so
 * an unauthenticated request costs little.
 */
@Injectable()
export class TokenGuard implements CanActivate {
  constructor(
    private readonly tokens: Tokens,
    private readonly sessions: Sessions,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const route = routeOf(context);
    const { role, takes } = route;
    if (role === null) return true;
    const [request, response] = context.getArgs<[Request, Response]>();
    const given = bearerOf(request.headers.authorization);
    const token = given && (await this.identify(given, route));
    const hint = `set DEEPDIVE_TOKEN to one from \`deepdive token create --role ${role}\``;
    if (!token)
      throw new HttpError(
        401,
        given ? 'this token is not known, or was revoked' : 'a token is needed',
        hint,
      );
    if (ROLES.indexOf(token.role) < ROLES.indexOf(role)) {
      throw new HttpError(403, `this token's role is ${token.role}, and that takes ${role}`, hint);
    }
    response.locals.caller = token;
    if (!takes) await readJson(request, response);
    return true;
  }

  private async identify(secret: string, route: Route): Promise<Caller | null | undefined> {
    if (isSession(secret)) return this.sessions.find(secret);
    if (!isTicket(secret) || route !== ROUTES.signIn) return this.tokens.find(secret);
    const caller = await this.sessions.take(secret);
    if (caller) return caller;
    throw new HttpError(
      401,
      'this link was used already, or has expired',
      'run `deepdive ui` again',
    );
  }
}
