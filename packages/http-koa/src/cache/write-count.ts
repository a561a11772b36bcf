/**
 * Tells from a note store's revision whether another process has written to it: a revision grows by one with each
 * write, so what this process's own writes do not explain is somebody else's. With a store that counts in another
 * way, every write looks foreign, which costs only speed.
 */
export class WriteCount {
  /** The revision, less the own writes that it includes. */
  #foreign?: number;
  #finished = 0;
  #underWay = 0;
  #failed = 0;

  async count<T>(write: () => Promise<T>): Promise<T> {
    this.#underWay++;
    try {
      const result = await write();
      this.#finished++;
      return result;
    } catch (error) {
      this.#failed++;
      throw error;
    } finally {
      this.#underWay--;
    }
  }

  /** Whether there may have been a foreign write since the last call. One that is missed now is found later. */
  async hasForeignWrites(readRevision: () => Promise<number>): Promise<boolean> {
    const finishedBefore = this.#finished;
    const failedBefore = this.#failed;
    const revision = await readRevision();
    // The revision may or may not include the writes that overlapped with reading it.
    const overlapping = this.#finished - finishedBefore + this.#failed - failedBefore + this.#underWay;
    const unexplained = revision - finishedBefore - (this.#foreign ?? NaN);
    if (unexplained >= 0 && unexplained <= overlapping) return false;
    this.#foreign = overlapping === 0 ? revision - finishedBefore : undefined;
    return true;
  }
}
