export const MiB = 1024 * 1024;

export const LIMITS = {
  bodyBytes: 2 * MiB,
  bodyDepth: 16,
  bodyValues: 2000,
  files: 50,
  imagePixels: 120e6,
  fetchedBytes: 2 * MiB,
  redirects: 5,
  failuresPerMinute: 30,
  mentionsPerMinute: 60,
  /** Of each kind: sign-ins under way, login links and authorization codes. */
  pendingSecrets: 500,
} as const;
