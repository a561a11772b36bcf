import { fork, type ChildProcess } from 'node:child_process';
import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import { SECOND } from '#core/clock';
import { StarPunkError } from '#core/errors';
import { MiB } from '#core/limits';
import { OUT_OF_MEMORY, OUT_OF_TIME, type TaskReply } from './messages.js';
import type { Lane, Task, TaskFunction } from './task.js';

const START_LIMIT_MS = 30 * SECOND;
// For a task that waits, and so uses no processor time.
const CLOCK_TIME_FACTOR = 6;
const KEPT_ERROR_OUTPUT = 10_000;

/**
 * A child process that runs one task at a time. A thread would not do: it cannot be stopped inside a native
 * library, one large allocation in it can abort the whole server, and its memory is not all given back.
 */
export class WorkerProcess {
  readonly #child: ChildProcess;
  readonly #ended: Promise<void>;
  #errorOutput = '';
  #isUsable = true;
  #deadline?: NodeJS.Timeout;
  #onEnd?: () => void;

  constructor(private readonly lane: Lane) {
    const script = createRequire(import.meta.url).resolve('#workers/worker-main');
    this.#child = fork(script, [String(lane.memoryLimitMiB * MiB), String(process.pid)], {
      // The host's own flags, such as --inspect, are not meant for this process.
      execArgv: [`--max-old-space-size=${lane.memoryLimitMiB}`, '--max-semi-space-size=4'],
      env: { ...process.env, ...lane.environment, NODE_OPTIONS: '' },
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    this.#child.stderr?.on('data', (chunk: Buffer) => this.#noteError(chunk.toString()));
    this.#child.on('error', (error) => this.#noteError(error.message));
    this.#ended = new Promise((resolve) => {
      this.#child.once('close', () => {
        this.#isUsable = false;
        this.#onEnd?.();
        resolve();
      });
    });
  }

  get isUsable(): boolean {
    return this.#isUsable;
  }

  /** Must not be called again before the task has settled. */
  async run({ module, name, description }: Task<TaskFunction>, args: unknown[]): Promise<unknown> {
    const { timeLimitMs } = this.lane;
    this.#setKeepAlive(true);
    try {
      this.#child.send({ module, name, args, timeLimitMs });
      return await new Promise((resolve, reject) => {
        const stopAfter = (delayMs: number, error: StarPunkError): void => {
          clearTimeout(this.#deadline);
          this.#deadline = setTimeout(() => {
            reject(error);
            this.kill();
          }, delayMs);
        };
        stopAfter(START_LIMIT_MS, interrupted(description, 'its worker did not start'));
        this.#onEnd = () => reject(this.#explainEnd(description));
        this.#child.on('message', (reply: TaskReply) => {
          if (reply.type === 'started') {
            stopAfter(CLOCK_TIME_FACTOR * timeLimitMs, tooSlow(description, timeLimitMs));
          } else if (reply.type === 'result') resolve(reply.value);
          else reject(reply.code ? new StarPunkError(reply.code, reply.message) : new Error(reply.message));
        });
      });
    } finally {
      clearTimeout(this.#deadline);
      this.#child.removeAllListeners('message');
      this.#onEnd = undefined;
      if (this.#isUsable) this.#setKeepAlive(false);
    }
  }

  kill(): void {
    this.#isUsable = false;
    this.#setKeepAlive(true);
    this.#child.kill('SIGKILL');
  }

  /** Kills the process, and resolves once it is gone. */
  end(): Promise<void> {
    this.kill();
    return this.#ended;
  }

  /** An idle worker must not keep a program from exiting. */
  #setKeepAlive(keepsAlive: boolean): void {
    for (const handle of [this.#child, this.#child.channel, this.#child.stderr as Socket | null]) {
      if (keepsAlive) handle?.ref();
      else handle?.unref();
    }
  }

  #noteError(text: string): void {
    this.#errorOutput = (this.#errorOutput + text).slice(-KEPT_ERROR_OUTPUT);
  }

  #explainEnd(description: string): StarPunkError {
    if (this.#errorOutput.includes(OUT_OF_TIME)) return tooSlow(description, this.lane.timeLimitMs);
    if (this.#errorOutput.includes(OUT_OF_MEMORY)) {
      const limit = `${this.lane.memoryLimitMiB} MiB`;
      return new StarPunkError('too_large', `${description} needs more memory than the limit of ${limit}.`);
    }
    return interrupted(description, 'its worker ended', new Error(this.#errorOutput));
  }
}

function tooSlow(description: string, limitMs: number): StarPunkError {
  return new StarPunkError(
    'too_large',
    `${description} takes longer than the limit of ${limitMs / SECOND} s.`,
  );
}

function interrupted(description: string, reason: string, cause?: Error): StarPunkError {
  return new StarPunkError('temporarily_unavailable', `${description} failed, because ${reason}.`, { cause });
}
