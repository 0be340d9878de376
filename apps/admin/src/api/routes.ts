import type { Role, Route, RouteName } from '#http/api';

/** The build puts this in, so that the browser needs neither the routes' schemas nor zod. */
declare const API: {
  readonly routes: Record<RouteName, Pick<Route, 'method' | 'path' | 'gives'>>;
  readonly roles: readonly Role[];
};

export const { routes, roles } = API;
