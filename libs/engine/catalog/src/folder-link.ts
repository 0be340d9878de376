import { fileURLToPath, pathToFileURL } from 'node:url';

// Where the controller and its workers share the user's disk, an app may stay in its folder. The
// folder's URL then stands in the place of a bundle's digest.

export const folderLink = (folder: string): string => pathToFileURL(folder).href;

export const linkedFolder = (bundle: string): string | undefined =>
  bundle.startsWith('file:') ? fileURLToPath(bundle) : undefined;
