import { parse } from 'pg-connection-string';

/** SQLSTATEs for a lost connection, a shutdown, too many clients and a deadlock; and sockets' errors. */
const CODES =
  /^(?:08|57P0[1-3]|53300|40P01|40001|E(?:CONN|PIPE|TIMEDOUT|HOSTUNREACH|NETUNREACH|AI_AGAIN))/;
const MESSAGES =
  /^Connection terminated|is not queryable|^timeout expired|^timeout exceeded when trying/;

/** Whether an error says that a server was out of reach for a while, so that trying again may do. */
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

/** Text without the password of a URL. A short one is hidden only inside URLs, or it would eat words. */
export function hideSecrets(text: string, url: string | null | undefined): string {
  const password = url ? (parse(url).password ?? '') : '';
  const spellings =
    password.length < SHORTEST_HIDDEN ? [] : [password, encodeURIComponent(password)];
  const hidden = spellings.reduce((text, spelling) => text.replaceAll(spelling, '…'), text);
  return url
    ? hidden.replace(/(\b(?:postgres(?:ql)?|rediss?):\/\/[^\s:/@]*:)[^\s@]+@/g, '$1…@')
    : hidden;
}
