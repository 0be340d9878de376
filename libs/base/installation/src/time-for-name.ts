/** The present moment in UTC, as digits only: they sort by time and fit in a file or table name. */
export const timeForName = (): string => new Date().toISOString().replace(/\D/g, '');
