import { createContext, useContext } from 'react';
import type { Output, Role } from '#http/api';
import { roles } from './routes.js';

export const CallerContext = createContext<Output<'getSession'> | undefined>(undefined);

/** Why the user may not do what takes this role, or nothing if they may. */
export function useRefusal(needs: Role | undefined): string | undefined {
  const role = useContext(CallerContext)?.role ?? 'reader';
  if (!needs || roles.indexOf(role) >= roles.indexOf(needs)) return undefined;
  return `This takes the role ${needs}, and your token's is ${role}.`;
}
