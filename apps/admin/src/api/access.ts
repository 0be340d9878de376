import { createContext, useContext } from 'react';
import type { Output, Role } from '#http/api';
import { roles } from './routes.js';

export const CallerContext = createContext<Output<'getSession'> | undefined>(undefined);

/** If the user's role is lower than `needs`, a message that says so. */
export function useRoleError(needs: Role | undefined): string | undefined {
  const role = useContext(CallerContext)?.role ?? 'reader';
  if (!needs || roles.indexOf(role) >= roles.indexOf(needs)) return undefined;
  return `This takes the role ${needs}, and your token's is ${role}.`;
}
