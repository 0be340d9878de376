import { parse } from 'pg-connection-string';

/**
 * The SQLSTATEs for a lost connection, a shutdown, too many clients, a deadlock and a serialization
 * failure; then Node's codes for network errors.
 */
const CODES =
  /^(?:08|57P0[1-3]|53300|40P01|40001|E(?:CONN|PIPE|TIMEDOUT|HOSTUNREACH|NETUNREACH|AI_AGAIN))/;
const MESSAGES =
  /^Connection terminated|is not queryable|^timeout expired|^timeout exceeded when trying/;

/** Whether an error is transient, such as a server out of reach, so that a retry may succeed. */
export function isOutage(error: unknown): boolean {
  if (typeof error !== 'object' || error === null) return false;
  const { code, message, cause, errors, syscall } = error as Record<string, unknown>;
  return (
    CODES.test(String(code)) ||
    MESSAGES.test(String(message)) ||
    syscall === 'connect' ||
    [cause, errors].flat().some(isOutage)
  );
}

const SHORTEST_HIDDEN = 6;

/**
 * Masks the password of `url` wherever it occurs in `text`. A short password is masked only inside
 * URLs, since it could also be part of an ordinary word.
 */
export function hideSecrets(text: string, url: string | null | undefined): string {
  const password = url ? (parse(url).password ?? '') : '';
  const spellings =
    password.length < SHORTEST_HIDDEN ? [] : [password, encodeURIComponent(password)];
  const hidden = spellings.reduce((text, spelling) => text.replaceAll(spelling, '…'), text);
  return url
    ? hidden.replace(/(\b(?:postgres(?:ql)?|rediss?):\/\/[^\s:/@]*:)[^\s@]+@/g, '$1…@')
    : hidden;
}
