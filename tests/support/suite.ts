/**
 * Whether this is `npm run test:slow`. A few files run in both suites: here on the real server or the second driver,
 * and in `npm test` on what needs only Node.
 */
export const IS_SLOW = process.env.TEST_SUITE === 'slow';
