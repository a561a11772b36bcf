/** The current time in milliseconds since 1970, as `Date.now` gives it. */
export type Clock = () => number;

/** The default wherever a clock is optional. Nothing else in the core reads the time. */
export const systemClock: Clock = () => Date.now();

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
