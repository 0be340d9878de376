import express, { type Router } from 'express';
import { packageFile } from '#base/installation';

/** Only our own files run or load, no text can become markup, and no other page may frame ours. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self' data:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
].join('; ');

const HEADERS = {
  'content-security-policy': POLICY,
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
};

/**
 * Sets security headers on every response, and serves the built UI. The UI's files hold no data, so
 * they need no token.
 */
export function adminPages(): Router {
  const root = packageFile('dist/admin');
  return express
    .Router()
    .use((_, response, next) => {
      response.set(HEADERS);
      next();
    })
    .use(
      '/assets',
      express.static(`${root}/assets`, {
        immutable: true,
        maxAge: '1y',
        index: false,
        redirect: false,
      }),
    )
    .use((_, response, next) => {
      response.set('cache-control', 'no-store');
      next();
    })
    .get(/^\/(?:apps(?:\/.*)?)?$/, (_, response) => response.sendFile('index.html', { root }));
}
