/**
 * The bytes of a response to `fetch`. This holds on to the response until they are read: once nothing refers to a
 * response, the garbage collector cancels its unread body, which then looks empty.
 */
export async function* bodyOf(response: Response): AsyncIterable<Uint8Array> {
  if (response.body) yield* response.body as AsyncIterable<Uint8Array>;
}
