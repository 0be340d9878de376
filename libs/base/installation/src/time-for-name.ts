/** The present moment in UTC, as digits that sort and that suit a file's or a table's name. */
export const timeForName = (): string => new Date().toISOString().replace(/\D/g, '');
