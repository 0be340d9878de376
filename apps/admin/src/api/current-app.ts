import { useParams } from 'react-router';

/** The name of the app whose page this is. */
export const useApp = (): string => useParams().app!;

/** `appPath('spouse', 'runs', 3)` is `/apps/spouse/runs/3`. */
export const appPath = (app: string, ...parts: (string | number)[]): string =>
  `/apps/${[app, ...parts].map(encodeURIComponent).join('/')}`;
