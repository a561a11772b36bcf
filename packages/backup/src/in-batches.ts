const BATCH_SIZE = 16;

/** Works on a few items at a time, which hides the waits for the disk. A failure stops it once its batch has ended. */
export async function inBatches<Item>(items: Item[], work: (item: Item) => Promise<unknown>): Promise<void> {
  for (let start = 0; start < items.length; start += BATCH_SIZE) {
    const outcomes = await Promise.allSettled(items.slice(start, start + BATCH_SIZE).map(work));
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }
}
