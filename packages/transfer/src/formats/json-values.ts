import { pipeline } from 'node:stream';
import { messageOf } from '#core/errors';
import Assembler from 'stream-json/assembler.js';
import parser, { type Token } from 'stream-json/parser.js';
import { textOfFile } from '../import/text-stream.js';

/** The members of a JSON file's object, with each item of a list on its own, so that size does not matter. */
export async function* jsonValues(path: string): AsyncGenerator<{ key: string; value: unknown }> {
  const tokens = pipeline(textOfFile(path), parser.asStream({ streamValues: false }), () => {});
  const assembler = new Assembler();
  let key = '';
  try {
    for await (const token of tokens as AsyncIterable<Token>) {
      if (token.name === 'keyValue' && assembler.depth === 1) key = token.value;
      const { depth, current } = assembler.consume(token);
      if (token.name === 'keyValue') continue;
      const isItem = depth === 2 && Array.isArray(current) && current.length > 0;
      let value: unknown;
      if (isItem) value = current.pop();
      else if (depth === 1) value = (current as Record<string, unknown>)[key];
      if (isItem || (value !== undefined && !Array.isArray(value))) {
        yield { key: key.trim().toLowerCase(), value };
      }
    }
  } catch (cause) {
    throw new Error(`The JSON cannot be read to its end, in "${key}": ${messageOf(cause)}`, { cause });
  }
}
