import {
  applyDecorators,
  createParamDecorator,
  HttpCode,
  RequestMapping,
  RequestMethod,
  SetMetadata,
  type ExecutionContext,
} from '@nestjs/common';
import type { Request } from 'express';
import { UserError } from '#base/diagnostics';
import { hasQuery, ROUTES, type Route, type RouteName } from '#http/api';

const ROUTE = 'deepdive:route';

/** Makes a method the handler of a route, with that route's path, role and validation. */
export function Handles(name: RouteName): MethodDecorator {
  const route = ROUTES[name];
  const mapping = RequestMapping({ path: route.path, method: RequestMethod[route.method] });
  return applyDecorators(mapping, HttpCode(200), SetMetadata(ROUTE, route));
}

export const routeOf = (context: ExecutionContext): Route =>
  Reflect.getMetadata(ROUTE, context.getHandler()) as Route;

/** Injects the request's path parameters and its query or body, validated by the route's schema. */
export const Checked = createParamDecorator((_: unknown, context: ExecutionContext) => {
  const route = routeOf(context);
  const request = context.switchToHttp().getRequest<Request>();
  const fields = hasQuery(route)
    ? request.query
    : route.takes
      ? {}
      : (request.body as object | undefined);
  const { data, error } = route.input.safeParse({ ...fields, ...request.params });
  if (data) return data;
  const [{ path, message }] = error.issues;
  throw new UserError(path.length > 0 ? `${path.join('.')}: ${message}` : message);
});
