/** One worker process and its limits. Tasks wait only for earlier tasks of their own lane. */
export interface Lane {
  /**
   * The processor time that one task may use once its module is loaded. A busy machine therefore does not make
   * a task fail, unless it takes six times as long by the clock.
   */
  timeLimitMs: number;
  /** How much resident memory the process may have, native libraries included. */
  memoryLimitMiB: number;
  /** How long the process waits for another task, if not as long as the pool's others. */
  idleMs?: number;
  /** Environment variables of the process, for native libraries. */
  environment?: Record<string, string>;
}

/** Any function whose arguments and result survive `structuredClone`. */
export type TaskFunction = (...args: never[]) => unknown;

/** Names a function to run in a worker, so that the caller need not load its module. */
export interface Task<Run extends TaskFunction> {
  /** A specifier such as `#media/shrink-avatar`, or a file URL. Workers load the build, also in tests. */
  module: string;
  /** The name under which the module exports the function. */
  name: string;
  /** Starts the message about a broken limit, such as "Reading the page". */
  description: string;
  lane: Lane;
  /** Never set. It carries the function's type, from which the pool knows the arguments and the result. */
  signature?: Run;
}

export type ResultOf<Run extends TaskFunction> = Awaited<ReturnType<Run>>;
