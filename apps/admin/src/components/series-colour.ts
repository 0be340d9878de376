const SERIES = 6;

/** The theme's colours for marks, in turn, from 0. */
export const seriesColour = (index: number): string => `var(--series-${(index % SERIES) + 1})`;
