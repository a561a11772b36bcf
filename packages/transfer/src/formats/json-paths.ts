// Reading the parts of a JSON text of any size. A path is keys between full stops, with `*` for an item of a list.
import { pipeline } from 'node:stream';
import { messageOf } from '#core/errors';
import { textOf, valuesOf } from '#core/properties';
import Assembler from 'stream-json/assembler.js';
import parser, { type Token } from 'stream-json/parser.js';

/** The values whose paths match, one at a time. */
export async function* jsonAt(
  text: AsyncIterable<string>,
  wanted: RegExp,
): AsyncGenerator<{ path: string; value: unknown }> {
  let assembler: Assembler<unknown> | undefined;
  const position = new Position();
  try {
    for await (const token of tokensOf(text)) {
      if (!assembler && startsValue(token) && wanted.test(position.path)) assembler = new Assembler();
      if (!assembler) position.follow(token);
      else if (assembler.consume(token).depth === 0) {
        yield { path: position.path, value: assembler.current };
        assembler = undefined;
      }
    }
  } catch (cause) {
    throw new Error(`The JSON cannot be read to its end, in "${position.path}": ${messageOf(cause)}`, {
      cause,
    });
  }
}

/** The first path that matches, without reading on. */
export async function firstJsonPath(
  text: AsyncIterable<string>,
  wanted: RegExp,
): Promise<string | undefined> {
  const position = new Position();
  for await (const token of tokensOf(text)) {
    position.follow(token);
    if (token.name === 'keyValue' && wanted.test(position.path)) return position.path;
  }
  return undefined;
}

/** All that a path leads to in a value. Lists on the way need no `*`, and `null` counts as nothing. */
export function listAt(value: unknown, path: string): unknown[] {
  let found = [value];
  for (const key of path.split('.')) found = found.flatMap((parent) => valuesOf(parent, key));
  return found.filter((item) => item !== null);
}

/** The text at the first of these paths that has any. */
export function textAt(value: unknown, ...paths: string[]): string | undefined {
  return paths
    .flatMap((path) => listAt(value, path))
    .map((found) => (typeof found === 'boolean' ? String(found) : textOf(found)))
    .find(Boolean);
}

function tokensOf(text: AsyncIterable<string>): AsyncIterable<Token> {
  return pipeline(text, parser.asStream({ streamValues: false }), () => {});
}

function startsValue({ name }: Token): boolean {
  return name !== 'keyValue' && name !== 'endObject' && name !== 'endArray';
}

/** Where in the text the parser is. */
class Position {
  readonly #keys: string[] = [];

  get path(): string {
    return this.#keys.join('.');
  }

  follow(token: Token): void {
    if (token.name === 'startObject' || token.name === 'startArray') this.#keys.push('*');
    if (token.name === 'endObject' || token.name === 'endArray') this.#keys.pop();
    if (token.name === 'keyValue') this.#keys[this.#keys.length - 1] = token.value;
  }
}
