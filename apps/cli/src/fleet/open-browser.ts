import { spawn } from 'node:child_process';

/**
 * An opener that is still running after this long is taken to be the browser itself, and so a
 * success.
 */
const WAIT_MS = 3000;

function opener(): string | undefined {
  const { BROWSER, DISPLAY, WAYLAND_DISPLAY, WSL_DISTRO_NAME } = process.env;
  if (BROWSER) return BROWSER;
  if (process.platform === 'darwin') return 'open';
  if (WSL_DISTRO_NAME) return 'wslview';
  return DISPLAY || WAYLAND_DISPLAY ? 'xdg-open' : undefined;
}

/** Says whether a browser seems to have taken the URL. */
export function openBrowser(url: string): Promise<boolean> {
  const command = opener();
  if (!command) return Promise.resolve(false);
  const env = { ...process.env, DEEPDIVE_TOKEN: undefined };
  const child = spawn(command, [url], { stdio: 'ignore', detached: true, env });
  return new Promise((resolve) => {
    child.on('error', () => resolve(false)).on('exit', (code) => resolve(code === 0));
    setTimeout(() => {
      child.unref();
      resolve(true);
    }, WAIT_MS).unref();
  });
}
