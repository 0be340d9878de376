import { fileURLToPath, pathToFileURL } from 'node:url';

// When the controller and its workers share the user's disk, an app can be linked: it runs from its
// own folder, and is not copied. The folder's file: URL is then stored in place of a bundle's
// digest.

export const folderLink = (folder: string): string => pathToFileURL(folder).href;

export const linkedFolder = (bundle: string): string | undefined =>
  bundle.startsWith('file:') ? fileURLToPath(bundle) : undefined;
