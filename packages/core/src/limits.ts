export const MiB = 1024 * 1024;

export const LIMITS = {
  bodyBytes: 2 * MiB,
  bodyDepth: 16,
  bodyValues: 2000,
  files: 50,
  /** For one file, unless a setting says otherwise. */
  uploadBytes: 100 * MiB,
  imagePixels: 120e6,
  fetchedBytes: 2 * MiB,
  redirects: 5,
  failuresPerMinute: 30,
  mentionsPerMinute: 60,
  activityBytes: 1e6,
  /** A large fediverse server speaks for all its users from one address. */
  activitiesPerMinute: 2000,
  /** Of each kind: sign-ins under way, login links and authorization codes. */
  pendingSecrets: 500,
  /** Jobs that strangers have caused. The owner's have no limit. */
  waitingJobs: 1000,
  waitingJobsPerSite: 100,
  failedJobs: 200,
  failedJobsPerSite: 20,
  /** Mentions that the owner has not yet approved. */
  waitingMentions: 1000,
  waitingMentionsPerSite: 100,
  /** Mentions that are kept under one note without the owner having had a say. */
  shownMentions: 2000,
  shownMentionsPerSite: 1000,
} as const;
