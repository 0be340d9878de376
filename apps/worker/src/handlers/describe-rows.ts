import { counted } from '#diagnostics';

/** A relation's size after its task ran: what the task made, and what others had added. */
export function describeRows(made: number, added: number): string {
  if (added === 0) return counted(made, 'row');
  return `${counted(made + added, 'row')}${made > 0 ? `, ${counted(added, 'row')} of them loaded by hand or by a script` : ''}`;
}
