/** Hears how far a long task has come, in words such as "120 of 500 files". It may be called very often. */
export type Progress = (status: string) => void;

/** Passes the items on, and reports each by its number, as in "post 120". */
export async function* counted<T>(
  items: AsyncIterable<T>,
  noun: string,
  progress?: Progress,
): AsyncIterable<T> {
  let count = 0;
  for await (const item of items) {
    count++;
    progress?.(`${noun} ${count}`);
    yield item;
  }
}
